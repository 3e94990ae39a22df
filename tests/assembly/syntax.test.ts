import { describe, expect, test } from 'vitest';
import { isReservedInGnuSyntax } from '../../compiler/assembler/syntax/reserved.ts';
import { data, gnu, instructions, nasm, parse } from './support.ts';

test("the file's syntax decides what a bare label and a leading zero mean", () => {
  expect(instructions(gnu('x: mov eax, x; mov eax, OFFSET x; mov eax, 010'))).toBe(
    'mov eax, 4[x]; mov eax, x; mov eax, 8',
  );
  expect(instructions(nasm('x: mov eax, [x]\nmov eax, x\nmov eax, 010'))).toBe(
    'mov eax, 4[x]; mov eax, x; mov eax, 10',
  );
  expect(instructions('MOV eax, x\nMOV eax, $x\nMOV eax, 010')).toBe('mov eax, 4[x]; mov eax, x; mov eax, 8');
});

test('comments and strings do not decide the syntax', () => {
  expect(instructions('; section .data, with %eax\nMOV eax, x')).toBe('mov eax, 4[x]');
  expect(instructions('.data\ns: .string "%eax"\n.text\nmov eax, s')).toBe('mov eax, 4[s]');
});

describe('GNU syntax', () => {
  test.each([
    ['add eax, DWORD PTR v[0+ebx*4]', 'add eax, 4[v+ebx*4]'],
    ['mov BYTE PTR v+3, -1', 'mov 1[v+3], -1'],
    ['mov eax, -8[ebp][esi]; mov eax, v-4[ebp]', 'mov eax, 4[ebp+esi*1-8]; mov eax, 4[v+ebp-4]'],
    ['lea eax, [eax+esp]; lea ecx, [edx*9+1]', 'lea eax, 0[esp+eax*1]; lea ecx, 0[edx+edx*8+1]'],
    ['push OFFSET FLAT:v+4; push v; push 5', 'push v+4; push 4[v]; push 5'],
    ['mov eax, DWORD PTR ds:0', 'mov eax, 4[0]'],
    ['call f; call f@PLT; call [f]; jmp DWORD PTR f', 'call f; call f; call 4[f]; jmp 4[f]'],
    ['notrack jmp [DWORD PTR t[0+eax*4]]', 'jmp 4[t+eax*4]'],
    ['1: jmp 1f; 1: jmp 1b', 'jmp .L1$2; jmp .L1$2'],
    ['sal eax; shrd eax, edx', 'sal eax, 1; shrd eax, edx, cl'],
    ['rep; movsd; repz cmpsb; rep ret', 'rep movsd; repe cmpsb; ret'],
    ['movs WORD PTR es:[edi], WORD PTR [esi]', 'movsw'],
    ['movsd xmm0, [eax]; movsd', 'movsd xmm0, 8[eax]; movsd'],
    ['fmul st, st(2); fsubp; fxch', 'fmul st(0), st(2); fsubp st(1), st(0); fxch st(1)'],
    ["mov eax, 1 + 2 << 3; mov al, 'a'; mov al, 7 mod 4 # comment", 'mov eax, 17; mov al, 97; mov al, 3'],
    ['n = 1; push n; .set n, n + 1; push n', 'push 1; push 2'],
    ['.set .LC1, .LC0+4; .LC0: fld DWORD PTR .LC1', 'fld 4[.LC0+4]'],
    [
      'si: byte: mod: add ax, WORD PTR si; push DWORD PTR byte[4]; push mod',
      'add ax, 2[si]; push 4[byte+4]; push 4[mod]',
    ],
    ['.section .debug_info,"",@progbits; .uleb128 1; .text; /* a; b */ nop', 'nop'],
  ])('%s', (source, expected) => expect(instructions(gnu(source))).toBe(expected));

  test.each([
    ['.byte 1, -1; .value 0x1234; .long -2; .quad 1 << 40', '01ff3412feffffff0000000000010000'],
    ['.string "a\\n\\303\\"\\\\", ""; .ascii "\\x41é;#"', '610ac3225c000041c3a93b23'],
    ['.zero 2; .space 2, 7; .fill 2, 2, 1', '0000070701000100'],
    ['.float 1.5, -0.0; .double 0.1', '0000c03f000000809a9999999999b93f'],
    ['a: .long a + 4, . - a; b: .byte b - a', '<a+4>0400000008'],
    ['.text; a: nop; b: .data; .long b - a', '<b-a>'],
  ])('%s', (source, expected) => expect(data(gnu(`.data; ${source}`))).toBe(expected));

  test('a constant that is used before it is set is still a number, with a warning', () => {
    expect(instructions(gnu('push n; n = 4'))).toBe('push 4');
    expect(parse(gnu('push n; push OFFSET m; n = 4; m = 4; push n')).messages).toEqual([
      "2:6 'n' is set only further down, so GNU as would read memory here; write 'OFFSET n'",
    ]);
  });

  test("in a directive, a register's name is a symbol", () => {
    expect(data(`.set .Lalias, eax\n${gnu('.long .Lalias + 1')}`)).toBe('<eax+1>');
    expect(data(gnu('.long si, offset, not'))).toBe('<si><offset><not>');
  });

  test('two sections of one kind do not interleave', () => {
    expect(instructions(gnu('push 1; .section .text.unlikely; push 3; .text; push 2'))).toBe('push 1; push 2; push 3');
  });

  test('exports, functions and variables', () => {
    const { assembly } = parse(
      gnu(`.globl f, elsewhere, alias; .set alias, f; .type g, @function
        f: call h; .L1: g: ret; h: again: ret
        .local own; .comm own, 8, 4; .comm shared, 3, 1`),
    );
    expect([...assembly.exports]).toEqual(['f', 'alias', 'shared']);
    expect(assembly.functions.map(({ name }) => name)).toEqual(['f', 'g', 'h']);
    expect(assembly.variables.map(({ name, type }) => `${name} ${type.name}`)).toEqual([
      'own dword[2]',
      'shared byte[3]',
    ]);
  });

  test('reserved names', () => {
    const names = [
      'eax',
      'SI',
      'st',
      'cs',
      'byte',
      'offset',
      'mod',
      'rax',
      'xmm3',
      'cr0',
      'main',
      'mov',
      'ptr',
      'size',
    ];
    expect(names.filter((name) => !isReservedInGnuSyntax(name))).toEqual(['main', 'mov', 'ptr', 'size']);
  });
});

describe('NASM', () => {
  test.each([
    ['mov byte [eax], 1\nmov [eax], word 1\nadd [eax], bl', 'mov 1[eax], 1; mov 2[eax], 1; add 1[eax], bl'],
    ['mov eax, 0FFh + $10 + 101b + 17q + 1_000', 'mov eax, 1291'],
    ["mov eax, 'ab'\nmov al, `\\n`\nand al, ~0x80", 'mov eax, 25185; mov al, 10; and al, 127'],
    ['mov eax, 1 + 2 << 3\nmov eax, -7 // 2', 'mov eax, 24; mov eax, -3'],
    ['a:\n.x: jmp .x\nb\n.x jmp .x\njmp short a.x', 'jmp a.x; jmp b.x; jmp a.x'],
    ['push n\nsection .data\nv dd 1, 2, 3\nn equ ($ - v) / 4', 'push 3'],
    ['times 2 inc eax\npusha\nfadd st1', 'inc eax; inc eax; pushad; fadd st(0), st(1)'],
    ['%define arg(n) [ebp + 4 * (n) + 4]\n%define A arg(1 + 1)\nmov eax, A', 'mov eax, 4[ebp+12]'],
    ['%define x 1\n%xdefine y x\n%define z x\n%define x 2\npush y\npush z', 'push 1; push 2'],
    ['%macro m 2\nj%1 %%a\n%%a: push %2\n%endmacro\nl: m z, 1', 'jz .L$1.a; push 1'],
    ['%macro all 1-*\n%rep %0\n%rotate -1\npush %1\n%endrep\n%endmacro\nall 1, 2, 3', 'push 3; push 2; push 1'],
    ['%macro push 2\npush %1\npush %2\n%endmacro\npush eax, ebx', 'push eax; push ebx'],
    ['n equ 2\n%if n = 1\npush 1\n%elif n = 2\n%ifndef A\npush 2\n%endif\n%else\n@ "\n%endif', 'push 2'],
    ['%assign i 0\n%rep 9\n%if i == 2\n%exitrep\n%endif\npush i\n%assign i i+1\n%endrep', 'push 0; push 1'],
    [
      'struc p\n.x resw 1\nalignb 4\n.y resd 1\nendstruc\nmov eax, [ebx + p.y]\npush p_size',
      'mov eax, 4[ebx+4]; push 8',
    ],
  ])('%j', (source, expected) => expect(instructions(nasm(source))).toBe(expected));

  test.each([
    ['db "a\\n", `\\n`, \'"\', -1, "a" + 1', '615c6e0a22ff62'],
    ['dw "abc", 1\ndq -1', '616263000100ffffffffffffffff'],
    ['dd 1.5, -1e0\ndt 1.0', '0000c03f000080bf0000000000000080ff3f'],
    ['s: db 1\ntimes 4 - ($ - s) db 7\nresw 1\ndb $ - $$', '01070707000006'],
    ['p: times 2 dd p + 1', '<p+1><p+1>'],
    ['struc p\n.x resb 2\n.y resb 2\nendstruc\nistruc p\nat p.y, db 5\niend', '00000500'],
  ])('%j', (source, expected) => expect(data(`section .data\n${source}`)).toBe(expected));

  test('an include is sought beside the file that asks for it', () => {
    const files = { 'lib/a.inc': '%include "b.inc"', 'lib/b.inc': '%define N 5' };
    expect(instructions('%include "lib/a.inc"\npush N', files)).toBe('push 5');
  });

  test('-D defines a macro', () => {
    const { assembly } = parse(nasm('push N'), {}, [{ name: 'N', value: '2 + 3' }]);
    expect(assembly.statements.at(-1).operands).toEqual([{ kind: 'immediate', value: 5 }]);
  });

  test('variables get the type that their data suggests', () => {
    const { assembly } = parse(`section .data
      text db "hi", 0
      one dd 1
      many dw 1, 2
           dw 3
      align 8
      real dq 0.5
      pointer dd text
      mixed db 1
            dd 2
      section .bss
      space resd 5`);
    const types = assembly.variables.map(({ type }) => type.name);
    expect(types).toEqual(['char[3]', 'dword', 'word[3]', 'double', 'address', 'byte[5]', 'dword[5]']);
  });
});

describe('course listings', () => {
  test('case does not matter, and memory is a dword', () => {
    expect(instructions('Top: ADD [ESI + 4], 1 ; x\nJMP top')).toBe('add 4[esi+4], 1; jmp Top');
  });

  test('MUL 3 reads its constant from memory, with a note', () => {
    expect(data('MUL 3')).toBe('03000000');
    expect(parse('MUL 3').diagnostics).toMatchObject([{ severity: 'note', line: 1, column: 5 }]);
  });

  test('repeated labels pair with their jumps like brackets', () => {
    const loop = (body) => `start_loop:\nJGE end_loop\n${body}JMP start_loop\nend_loop:\n`;
    expect(instructions(loop(loop('')))).toBe('jge end_loop.2; jge end_loop.1; jmp start_loop.1; jmp start_loop.2');
  });

  test('repeated labels that do not pair are refused', () => {
    expect(parse('JE end_if\nend_if:\nend_if:').messages).toEqual(["3:1 'end_if' is defined twice"]);
  });
});
