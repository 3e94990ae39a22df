/* Computed by tests/runtime/math-tables.ts. To write it anew: npx vitest run math-tables --update */

#define PI ((struct pair){0x1.921fb54442d18p1, 0x1.1a62633145c07p-53})
#define HALF_PI ((struct pair){0x1.921fb54442d18p0, 0x1.1a62633145c07p-54})
#define LN2 ((struct pair){0x1.62e42fefa39efp-1, 0x1.abc9e3b39803fp-56})
#define LN10 ((struct pair){0x1.26bb1bbb55516p1, -0x1.f48ad494ea3e9p-53})
#define INVERSE_LN2 ((struct pair){0x1.71547652b82fep0, 0x1.777d0ffda0d24p-56})
#define INVERSE_LN10 ((struct pair){0x1.bcb7b1526e50ep-2, 0x1.95355baaafad3p-57})
#define INVERSE_SQRT_PI ((struct pair){0x1.20dd750429b6dp-1, 0x1.1ae3a914fed80p-57})
#define HALF_LN_2PI ((struct pair){0x1.d67f1c864beb5p-1, -0x1.65b5a1b7ff5dfp-55})
