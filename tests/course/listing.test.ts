import { describe, expect, test } from 'vitest';
import { listing } from './support.ts';

describe('the forms that the course defines', () => {
  test.each([
    ['c = 12;', 'MOV ecx, 12'],
    ['c = c;', 'MOV ecx, ecx'],
    ['B = D', 'MOV ebx, edx'],
    ['d = d + c; d = d - 4;', 'ADD edx, ecx / SUB edx, 4'],
    ['b = b & 0x0F; b = b | d; b = b ^ -1;', 'AND ebx, 0x0F / OR ebx, edx / XOR ebx, -1'],
    ['d = d << 3; d = d >> b;', 'SHL edx, 3 / SHR edx, ebx'],
    ['d = b ^ d; d = 2 + d;', 'XOR edx, ebx / ADD edx, 2'],
    ['c++; --c; c += 5;', 'ADD ecx, 1 / SUB ecx, 1 / ADD ecx, 5'],
    ['a = a * 5; a = a / 6;', 'MUL 5 / DIV 6'],
    ['c = c * d;', 'MOV eax, ecx / MUL edx / MOV ecx, eax'],
    ['d = d / a;', 'MOV eax, edx / DIV eax / MOV edx, eax'],
    ['d = d / 0; a = 1;', 'Error / MOV eax, 1'],
    ['v = [4, 5, 6]\nd = v[2]', 'MOV esi, $v / MOV edx, [esi + 8]'],
    ['if (c > 2) { d = 1; }', 'CMP ecx, 2 / JLE end_label / MOV edx, 1 / end_label:'],
    [
      'if (c != d) {\n// one\n} else {\n//two\n}\n// three',
      'CMP ecx, edx / JE else_label / ; one / JMP end_if / else_label: / ; two / end_if: / ; three',
    ],
  ])('%j', (source, expected) => {
    expect(listing(source)).toBe(expected);
    expect(listing(source, 'checker')).toBe(expected);
  });

  test.each(Object.entries({ '<': 'JGE', '<=': 'JG', '>': 'JLE', '>=': 'JL', '==': 'JNE', '!=': 'JE' }))(
    'a condition with %s leaves by %s',
    (operator, jump) => {
      expect(listing(`if (b ${operator} c) {}`)).toBe(`CMP ebx, ecx / ${jump} end_label / end_label:`);
    },
  );

  test.each([
    ['assignment', 'end_loop', 'end_loop', 'end_loop'],
    ['checker', 'end_label', 'end_label', 'end_loop'],
  ])("loops in the %s's form", (form, target, whileEnd, forEnd) => {
    expect(listing('while (c > 0) { c--; }', form)).toBe(
      `start_loop: / CMP ecx, 0 / JLE ${target} / SUB ecx, 1 / JMP start_loop / ${whileEnd}:`,
    );
    expect(listing('for (d = 1; d <= 9; d++) {\n// body\n}', form)).toBe(
      `MOV edx, 1 / start_loop: / CMP edx, 9 / JG ${target} / ; body / ADD edx, 1 / JMP start_loop / ${forEnd}:`,
    );
  });
});

describe('past the course', () => {
  test.each([
    ['c = a + b - 1;', 'MOV ecx, eax / ADD ecx, ebx / SUB ecx, 1'],
    ['b = a - b;', 'MOV esi, eax / SUB esi, ebx / MOV ebx, esi'],
    ['b = b % c;', 'MOV eax, ebx / DIV ecx / MOV ebx, edx'],
    ['x = 1; y = x; x = x << 2;', 'MOV dword [x], 1 / MOV edi, [x] / MOV [y], edi / SHL dword [x], 2'],
    ['v = [1, 2]; a = v[b];', 'MOV eax, [v + ebx*4]'],
    ['int b; b = b / c; b >>= 1;', 'MOV eax, ebx / CDQ / IDIV ecx / MOV ebx, eax / SAR ebx, 1'],
    ['unsigned a; if (a < 5u) {}', 'CMP eax, 5 / JAE end_label / end_label:'],
    ['if (3 < a) {}', 'CMP eax, 3 / JLE end_label / end_label:'],
    ['if (a || b) {}', 'CMP eax, 0 / JNE skip_1 / CMP ebx, 0 / JE end_label / skip_1: / end_label:'],
    ['do a--; while (a > 0);', 'start_loop: / SUB eax, 1 / CMP eax, 0 / JG start_loop'],
    ['while (true) break;', 'start_loop: / JMP end_loop / JMP start_loop / end_loop:'],
    [
      'if (a < 0) b = 1; else if (a > 0) b = 2;',
      'CMP eax, 0 / JGE else_label / MOV ebx, 1 / JMP end_if / else_label: / ' +
        'CMP eax, 0 / JLE end_label / MOV ebx, 2 / end_label: / end_if:',
    ],
  ])('%j', (source, expected) => {
    expect(listing(source)).toBe(expected);
  });
});
