//! What the user is told about C that is wrong.

use crate::build;

/// Each source, followed by its errors.
fn refusals(sources: &str) -> String {
    let refusal = |source: &str| match build(&[("a.c", source)]) {
        Ok(_) => panic!("this is accepted: {source}"),
        Err(errors) => format!("{source}\n{errors}\n"),
    };
    sources.trim().lines().map(refusal).collect()
}

macro_rules! snapshots {
    ($($name:ident: $sources:literal)*) => {$(
        #[test]
        fn $name() {
            insta::with_settings!({omit_expression => true}, {
                insta::assert_snapshot!(refusals($sources));
            });
        }
    )*};
}

snapshots! {
    syntax: r#"
int f(void) { int x = 1 return x; }
int f(void) { return (1 + ; } int g(void) { if (1 { } return 2 }
int f(void) { for (int i = 0; i < ; i++) { } g(1 2); }
int f(void) { if (1) { return 0; }
int f(void) { if (1) { return 0; int g(void) { return 1; } }
struct s { int x; } int f(void);
size_t length(char *text);
typedef int Number; int f(void) { Numbr n; }
int f(void) { retrun 0; }
int f(void) { else return 0; }
long short x; unsigned float y; static extern int z;
int a[] = {1, 2; int b = 08; }
int b = 08 + 1.2.3;
int f(int a, b) { }"#

    names_and_declarations: r#"
int f(int count) { return cuont + cuont; }
void *f(void) { return NULL; }
struct node { int value; }; int f(struct node *n) { return n->vaule; }
struct node; int f(struct node *n) { struct node copy; return n->value; }
int f(void) { Node *head = 0; return head != 0; }
int x = 1; int x = 2; int f(void) { return 0; } int f(void) { return 1; }
int f(int); long f(int); int g; static int g;
int f(int a) { int a; typedef int t; char t; }
struct s { int a; struct { int a; }; }; union s u;
struct s { struct s self; int wide : 33; float f : 1; int open[]; int last; };
int n; int a[n]; int b[-1]; char c[1L << 62][4]; void d[2]; void v;
int f(void); int x = f(); int y = 1 / 0; int z[2] = 3; int w[2] = {[2] = 1};
_Static_assert(sizeof(int) == 8, "int is " "too small");
enum e { A, A }; _Alignas(3) int x;"#

    expressions: r#"
struct s { int x; }; int f(struct s s, struct s *p) { s->x; p.x; return s; }
struct s { int x; }; void g(struct s *); void f(struct s s) { g(s); if (s) s + 1; }
int g(int, int); int f(int x) { g(1); g(1, 2, 3); x(); *x; x[0]; }
void g(void); int f(double d, char *p) { int x = g(); d % 2; ~d; p * 2; p[d]; (double)p; }
void f(const int c, int a[2]) { int b[2]; c = 1; b = a; 1 = c; c++; &1; }
struct s { int b : 1; } s; void f(int *p, char *q) { &s.b; sizeof s.b; p - q; 1 ? s : 1; }
int f(void) { return _Generic(1.0, int: 1); }
void f(int n) { __builtin_va_list list; __builtin_va_start(list, n); __builtin_va_arg(n, int); }"#

    statements: r#"
void f(void) { break; continue; case 1: ; }
void f(int x) { switch (x) { case 1: case 0 ... 2: ; } switch (x) { default: default: case x: ; } switch (1.0) ; }
void f(void) { done: done: goto dnoe; }
void f(int n) { int a[n] = {0}; static int b[n]; }"#
}
