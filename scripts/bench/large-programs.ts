/** Writes C programs of any length, out of the loops, branches, calls and array accesses that ordinary code has. */

const PRELUDE = `
struct record { int key, count; unsigned flags; struct record *next; };
int table[256], limit = 40;
unsigned char text[512];
struct record records[64];
int mix(int a, int b) { return a * 31 + (b >> 2); }
`;
const VARIABLES = '  int sum = seed, low = 0, high = limit;\n  unsigned hash = 5381;\n  struct record *r = records;';

/** Each is five lines long. `n` varies its constants, so that no two are alike. */
const PASSAGES: readonly ((n: number) => string)[] = [
  (n) =>
    `for (int i = 0; i < high; i++) {\n  sum += table[(i + ${n}) & 255];\n  if (sum > ${n * 7})\n    sum -= low;\n}`,
  (n) =>
    `if (sum % ${(n % 13) + 2} == 0 && low < high) {\n  low = mix(low, ${n});\n} else {\n  high = (high + sum) & 63;\n}`,
  (n) =>
    `for (unsigned char *p = text + ${n % 200}; *p; p++) {\n  hash = hash * 33 + *p;\n  if (hash & ${n % 64})\n    continue;\n  low++; }`,
  (n) =>
    `r = &records[(hash + ${n}) % 64];\nr->count += sum;\nr->flags |= 1u << (low & 31);\nif (r->next) r = r->next;\nsum ^= r->key;`,
  (n) =>
    `switch (sum & 3) {\n  case 0: low += ${n}; break;\n  case 1: hash ^= high; break;\n  default: table[${n % 256}] = sum;\n}`,
  (n) =>
    `while (low < high && table[low & 255] < ${n}) {\n  int middle = (low + high) / 2;\n  if (table[middle & 255] < sum) low = middle + 1;\n  else high = middle;\n}`,
];
const LINES_PER_PASSAGE = 5;
const PASSAGES_PER_FUNCTION = 5;

function passages(first: number, count: number): string {
  return Array.from({ length: count }, (_, index) =>
    PASSAGES[((first + index) * 5) % PASSAGES.length](first + index),
  ).join('\n');
}

function functionOf(name: string, body: string, result: string): string {
  return `int ${name}(int seed) {\n${VARIABLES}\n${body}\n  return ${result};\n}`;
}

/** Each function calls the one before, so all are needed. Running it does nothing. */
export function manyFunctions(lines: number): string {
  const count = Math.round(lines / (PASSAGES_PER_FUNCTION * LINES_PER_PASSAGE + 6));
  const functions = Array.from({ length: count }, (_, index) =>
    functionOf(
      `step${index}`,
      passages(index * PASSAGES_PER_FUNCTION, PASSAGES_PER_FUNCTION),
      index > 0 ? `step${index - 1}(sum + low) + hash` : 'sum',
    ),
  );
  return `${PRELUDE}${functions.join('\n')}\nint main(int argc) { return argc > 1 ? step${count - 1}(argc) : 0; }\n`;
}

export function oneFunction(lines: number): string {
  const whole = functionOf('whole', passages(0, lines / LINES_PER_PASSAGE), 'sum + low + hash');
  return `${PRELUDE}${whole}\nint main(int argc) { return argc > 1 ? whole(argc) : 0; }\n`;
}
