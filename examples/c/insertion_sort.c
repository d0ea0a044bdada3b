// gillie verify
// expect sort ok
// The result is sorted, and `bag` says that it has the same elements, each as often as before.

/*@ spec sort(a, n) {
      requires: array(a, n; #v)
      ensures:  array(a, n; #w) * (bag(#w) == bag(#v)) * (forall #p, #q. 0 <= #p && #p < #q && #q < n => #w[#p] <= #w[#q])
    } */
void sort(int *a, int n)
{
    /*@ invariant: [[bind #x]] array(a, n; #x) * (0 <= i) * (i <= n) * (bag(#x) == bag(#v)) *
                   (forall #p, #q. 0 <= #p && #p < #q && #q < i => #x[#p] <= #x[#q]) */
    for (int i = 0; i < n; i++) {
        /*@ invariant: [[bind #y]] array(a, n; #y) * (0 <= j) * (j <= i) * (bag(#y) == bag(#v)) *
                       (forall #p, #q. 0 <= #p && #p < #q && #q <= i && #q != j => #y[#p] <= #y[#q]) */
        for (int j = i; j > 0 && a[j - 1] > a[j]; j--) {
            int larger = a[j - 1];
            a[j - 1] = a[j];
            a[j] = larger;
        }
    }
}
