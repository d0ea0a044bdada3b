// gillie verify
// expect search ok
// The key is at the index that is returned. If that is -1, it is nowhere in the sorted array.

/*@ spec search(a, n, key) {
      requires: const array(a, n; #v) * (forall #i, #j. 0 <= #i && #i < #j && #j < n => #v[#i] <= #v[#j])
      ensures:  (0 <= ret) * (ret < n) * (#v[ret] == key);
                (ret == -1) * (forall #k. 0 <= #k && #k < n => #v[#k] != key)
    } */
int search(const int *a, int n, int key)
{
    int low = 0, high = n;
    /*@ invariant: const array(a, n; #v) * (0 <= low) * (low <= high) * (high <= n) *
                   (forall #k. 0 <= #k && #k < n && (#k < low || high <= #k) => #v[#k] != key)
        variant: high - low */
    while (low < high) {
        int middle = low + (high - low) / 2;
        if (a[middle] == key)
            return middle;
        if (a[middle] < key)
            low = middle + 1;
        else
            high = middle;
    }
    return -1;
}
