/* Debian's flang has reals of more than double precision, but lacks the part of its runtime that
   holds their elementary functions. These pass each call on to glibc's own. They are weak, so a
   runtime that has them takes their place. */
#define _GNU_SOURCE
#include <math.h>

#define PASS_ON(flang_name, c_name) \
  __attribute__((weak)) _Float128 _FortranA##flang_name##F128(_Float128 x) { \
    return c_name##f128(x); \
  }

PASS_ON(Ceil, ceil)
PASS_ON(Cos, cos)
PASS_ON(Exp, exp)
PASS_ON(J0, j0)
PASS_ON(J1, j1)
PASS_ON(Lgamma, lgamma)
PASS_ON(Log, log)
PASS_ON(Sin, sin)
PASS_ON(Sqrt, sqrt)

__attribute__((weak)) _Float128 _FortranAAtan2F128(_Float128 y, _Float128 x) {
  return atan2f128(y, x);
}
