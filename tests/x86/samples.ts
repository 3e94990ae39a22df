/** Functions that between them need every kind of instruction, with operands in all their places. */

const INTEGERS = [
  'signed char',
  'unsigned char',
  'short',
  'unsigned short',
  'int',
  'unsigned',
  'long long',
  'unsigned long long',
];
const FLOATS = ['float', 'double'];
const COMMON = ['+', '-', '*', '/', '<', '<=', '>', '>=', '==', '!='];

function functionsFor(type, index) {
  const operators = INTEGERS.includes(type) ? [...COMMON, '%', '&', '|', '^', '<<', '>>'] : COMMON;
  const uses = operators.map(
    (operator, at) => `${type} f${index}_${at}(${type} a, ${type} b, ${type} *p, int i) {
      p[i] = p[i] ${operator} a; p[1] = a ${operator} 7; p[2] = p[2] ${operator} 1000; p[3] = a ${operator} p[5];
      if (p[4] ${operator} b) sink(a); if (*p ${operator} 3) sink(-b); pick = a ${operator} b ? i : 5;
      return a ${operator} b; }`,
  );
  const conversions = [...INTEGERS, ...FLOATS].map(
    (to, at) => `${to} c${index}_${at}(${type} a, ${type} *p) { sink((${to})*p); return a; }`,
  );
  return [...uses, ...conversions].join('\n');
}

export const EVERY_OPERATION = `
  #include <math.h>
  void sink(); int pick; double real();
  ${[...INTEGERS, ...FLOATS].map(functionsFor).join('\n')}
  struct small { char c[31]; }; struct large { int v[100]; };
  struct small copies(struct large *l, struct small s) { struct large z = {0}; struct small y = {0}; sink(&z, y); l[1] = l[0]; return s; }
  int rest(unsigned x, int n, int (*f)(int), double d) {
    char v[n]; sink(v, ~x, real(), sqrt(d), __builtin_ctz(x), __builtin_clz(x), x << n | x >> (32 - n));
    static void *where[] = { &&a, &&b };
    switch (n) { ${Array.from({ length: 30 }, (_, at) => `case ${at}: sink(${at * 70_000}); break;`).join(' ')} }
    goto *where[n];
    a: __builtin_trap();
    b: return f(n);
  }`;
