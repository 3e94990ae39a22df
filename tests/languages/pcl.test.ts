import { describe, expect, test } from 'vitest';
import { run } from '../../index.ts';
import { languageUnderTest } from './support.ts';

const { runs, messages, fault, roundTrip, view, sourceOf, testExamples } = languageUnderTest('pcl');

/** The declarations begin on line 2, and the statements on the line after them. */
const program = (declarations, statements = '') => `program test;\n${declarations}\nbegin ${statements}\nend.\n`;
const prints = async (declarations, statements, options) =>
  (await runs(program(declarations, statements), options)).stdout;
const writing =
  (type) =>
  (...expressions) =>
    expressions.map((one) => `write${type}(${one}); writeChar(' ');`).join('\n');
const [integers, reals, truths] = ['Integer', 'Real', 'Boolean'].map(writing);

describe('examples', () => testExamples({ mutants: 120 }));

describe('constructs', () => {
  test('integers have 32 bits', async () => {
    const sums = integers(
      '2 + 3 * 4',
      '10 - 3 - 2',
      '-7 div 2',
      '-7 mod 2',
      '- -3 + +1',
      '2147483647 + 1',
      '-2147483648',
    );
    expect(await prints('', sums)).toBe('14 5 -3 -1 4 -2147483648 -2147483648 ');
  });

  test('an integer becomes a real where it meets one, and under /', async () => {
    const statements = `x := 3; ${reals('7 / 2', '7 div 2 * 1.5', '-x', '4.2e1', '42000.0E-3', 'half(1)', '1 / 0')}`;
    expect(await prints('var x : real; function half(r : real) : real; begin result := r / 2 end;', statements)).toBe(
      '3.500000 4.500000 -3.000000 42.000000 42.000000 0.500000 inf ',
    );
  });

  test('comparisons and logic', async () => {
    const conditions = ['-1 < 1', '1 = 1.0', '2.5 <= 2', "'a' <> 'b'", 'true = (1 > 1)', '3 >= 3', 'not true = false'];
    expect(await prints('', truths(...conditions, 'true or true and false'))).toBe(
      'true true false true false true true true ',
    );
  });

  test('operands go from left to right, `and` and `or` stop early, and a value comes before its target', async () => {
    const declarations = `var a : array [9] of integer;
      function say(n : integer) : integer; begin writeInteger(n); result := n end;
      procedure two(p, q : integer); begin end;`;
    const statements = `two(say(1), say(2)); a[say(4)] := say(3); a[0] := say(5) - say(6);
      if (say(7) = 0) and (say(0) = 0) or (say(8) = 8) or (say(0) = 0) then writeChar('!')`;
    expect(await prints(declarations, statements)).toBe('12345678!');
  });

  test('if, while, goto, return and empty statements', async () => {
    const statements = `;;
      if true then if false then writeChar('x') else writeChar('a');
      if false then else if false then writeChar('x') else writeChar('b');
      while false do;
      goto inside;
      while i < 3 do begin writeChar('-'); inside: writeInteger(i); i := i + 1 end;
      back: also: i := i + 1; if i < 6 then goto back;
      writeInteger(i); return; writeChar('x')`;
    expect(await prints('var i : integer; label inside, back, also, unused;', statements)).toBe('ab0-1-26');
  });

  test('comments do not nest, and literals have escapes', async () => {
    const statements = String.raw`(* a (* b *) writeString("(*\t\"\\\'\r\n"); writeChar('\''); writeString("a\0b")`;
    expect(await prints('', statements)).toBe("(*\t\"\\'\r\n'a");
  });

  test('arrays start as zero, nest, and are copied whole', async () => {
    const declarations = `var grid : array [2] of array [3] of integer; row : array [3] of integer; s : array [3] of char;
      function last(var a : array of integer) : integer; begin result := a[2] end;
      function local() : integer; var a : array [3] of integer; begin result := a[1]; a[1] := 9 end;
      procedure set(var a : array [3] of integer); begin a[0] := 4 end;`;
    const statements = `row[2] := 5; grid[1] := row; row[2] := 6; set(grid[0]); s := "hi"; s[0] := 'H'; writeString(s);
      "literal"[0] := 'x'; ${integers('grid[1][2]', 'last(row)', 'last(grid[1])', 'grid[0][0]', 'local() + local()')}`;
    expect(await prints(declarations, statements)).toBe('Hi5 6 5 4 0 ');
  });

  test('pointers', async () => {
    const declarations = 'var n : integer; p, q : ^integer; pp : ^^integer; a : array [2] of integer; r : ^real;';
    const statements = `p := @n; pp := @p; pp^^ := 3; q := @a[1]; (q)^ := @n^ + 1; new r; r^ := 2;
      ${integers('n', 'a[1]')} ${reals('r^')} dispose r; ${truths('p = @n', 'p = q', 'r = nil', 'nil <> p', 'nil = nil')}`;
    expect(await prints(declarations, statements)).toBe('3 4 2.000000 true false true true true ');
  });

  test('a pointer to an open array knows its length, wherever it came from', async () => {
    const declarations = `var p, q : ^array of integer; fixed : ^array [2] of integer; a : array [3] of integer;
        many : array [2] of ^array of integer; pp : ^^array of integer;
      function address(var x : array of integer) : ^array of integer; begin result := @x end;
      function moved() : integer; begin p := @a; result := 1 end;
      function at(x : ^array of integer; i : integer) : integer; begin result := x^[i] end;
      procedure make(var x : ^array of integer); begin new [5] x end;`;
    const statements = `a[2] := 7; new fixed; fixed^[1] := 8; p := fixed; q := address(a); make(many[1]); many[1]^[4] := 9;
      pp := @many[1];
      ${truths('p = fixed', 'q = @a', 'p = q', 'many[0] = nil')}
      ${integers('at(p, moved())', 'at(q, 2)', 'address(q^)^[2]', 'pp^^[4]')}
      many[0] := address(many[1]^); dispose [] many[0]; ${truths('many[0] = nil')}`;
    expect(await prints(declarations, statements)).toBe('true true false true 8 7 7 9 true ');
  });

  test("an inner procedure can set its function's result", async () => {
    const declarations = `function f(n : integer) : integer;
        procedure add(); begin result := result + n end;
      begin if n > 0 then result := f(n - 1); add() end;`;
    expect(await prints(declarations, integers('f(4)'))).toBe('10 ');
  });

  test("any name can be the program's own", async () => {
    const declarations = `var test, eax : integer;
      procedure printf(); begin writeChar('p') end;
      procedure main(); begin printf() end;
      function sin(r : real) : real; begin result := 5 end;
      procedure calloc(); var p : ^char; begin new p; writeReal(sin(0) + cos(0)) end;`;
    expect(await prints(declarations, 'main(); calloc()')).toBe('p6.000000');
  });

  test('the mathematical functions', async () => {
    const functions = ['fabs(-2)', 'sqrt(2)', 'sin(pi() / 6)', 'cos(0)', 'tan(1)', 'arctan(1)', 'exp(1)', 'ln(10)'];
    const conversions = [
      'abs(-3)',
      'trunc(-2.7)',
      'round(2.5)',
      'round(-2.5)',
      'round(0.49999999999999994)',
      'ord(chr(65))',
    ];
    expect(await prints('', reals(...functions) + integers(...conversions))).toBe(
      '2.000000 1.414214 0.500000 1.000000 1.557408 0.785398 2.718282 2.302585 3 -2 3 -3 0 65 ',
    );
  });

  test('input', async () => {
    const line = "readString(4, s); writeString(s); writeChar('|');";
    const statements = `${reals('readReal()')} ${truths('readBoolean()', 'readBoolean()')} ${integers('readInteger()')}
      ${line.repeat(3)} writeChar(readChar()); ${integers('ord(readChar())')}`;
    expect(await prints('var s : array [4] of char;', statements, { stdin: '16777217.5 false 1 -4\nabcde\n\nz' })).toBe(
      '16777217.500000 false true -4 abc|de||z-1 ',
    );
  });

  test('three things that the specification forbids run, with a warning', async () => {
    const declarations = `var s : array of char;
      procedure first(); begin second(1 + 1) end;
      procedure second(var n : integer); begin n := n + 1; writeInteger(n) end;`;
    const source = program(declarations, "s[4095] := 'a'; first()");
    expect((await runs(source)).stdout).toBe('3');
    expect(await messages(source)).toEqual([
      "2: warning: a variable's array needs a length; this is taken as 'array [4096] of char'",
      "3: warning: 'second' is used before it is declared; announce it above with 'forward'",
      "3: warning: 'var' parameter 'n' of 'second' needs an l-value; it gets a copy of this value",
    ]);
  });
});

describe('faults', () => {
  const declarations = 'var n : integer; p, q : ^integer; a : array [3] of integer; o : ^array of integer;';
  const notFromNew = "dispose of a pointer that did not come from 'new', or was already disposed of";
  test.each([
    ['n := p^', "'^' of a nil pointer"],
    ['new p; dispose p; p^ := 1', "'^' of a nil pointer"],
    ['o^[0] := 1', "'^' of a nil pointer"],
    ['a[3] := 1', 'index 3 is out of range: the array has 3 elements'],
    ['o := @a; n := o^[-1]', 'index -1 is out of range: the array has 3 elements'],
    ['new [2] o; o^[2] := 1', 'index 2 is out of range: the array has 2 elements'],
    ['new [-1] o', 'new: an array cannot have -1 elements'],
    ['new [2000000000] o', 'new: out of memory'],
    ['dispose p', 'dispose of nil'],
    ['p := @n; dispose p', notFromNew],
    ['new p; q := p; dispose p; dispose q', notFromNew],
    ['new [9] o; p := @(o^[4]); dispose p', notFromNew],
    ['n := 1 div n', 'division by zero'],
    ['n := round(3.0e9)', 'round: 3e+09 does not fit in an integer'],
    ['writeReal(readReal())', "readReal: expected a number, but the input has 'x'", 'x'],
    ['readString(9, "a")', 'readString: the line does not fit in an array of 2 characters', 'abc'],
  ])('%s', async (statement, message, stdin = '') => {
    expect(await fault(program(declarations, statement), { stdin })).toBe(`3: ${message}`);
  });

  test('an open array parameter is checked too', async () => {
    const source = program("procedure p(var s : array of char); begin s[3] := 'x' end;", 'p("abc"); p("ab")');
    expect(await fault(source)).toBe('2: index 3 is out of range: the array has 3 elements');
  });
});

describe('diagnostics', () => {
  const known = [
    'var n : integer; x : real; b : boolean; a : array [2] of integer; p : ^integer; o : ^array of integer; label l;',
    'procedure q(var r : real); begin end; function f(i : integer) : integer; begin result := i end;',
  ].join(' ');
  const needsLValue = 'must be an l-value: a variable, an element, or what a pointer points to';

  test.each([
    ['n := size', "undefined variable 'size'"],
    ['writeinteger(1)', "undefined procedure 'writeinteger'; did you mean 'writeInteger'?"],
    ['n := x', "cannot assign real to integer; use 'trunc' or 'round'"],
    ['n := nil', 'cannot assign nil to integer'],
    ['p := @x', 'cannot assign ^real to ^integer'],
    ['p := o', 'cannot assign ^array of integer to ^integer'],
    ['a := "a"', 'cannot assign array [2] of char to array [2] of integer'],
    ['o^ := a', 'cannot assign array [2] of integer to array of integer, whose length is not known'],
    ['f(1) := 2', `the left side of ':=' ${needsLValue}`],
    ['p := @1', `the operand of '@' ${needsLValue}`],
    ['new nil', `the operand of 'new' ${needsLValue}`],
    ['n := f', "'f' is a function, not a variable; a call needs parentheses"],
    ['n := l', "'l' is a label, not a variable"],
    ['n()', "'n' is a variable, and cannot be called"],
    ['n := f()', "'f' takes 1 argument, but is given 0"],
    ['n := f(x)', "parameter 'i' of 'f' must be integer, but this is real"],
    ['q(n)', "'var' parameter 'r' of 'q' must be real, but this is integer"],
    ["writeString('a')", "'var' parameter 's' of 'writeString' must be array of char, but this is char"],
    ['n := q(x)', "'q' gives no result"],
    ['f(1)', "warning: the result of 'f' is not used"],
    ['result := 1', "there is a 'result' only inside a function"],
    ['n := a[x]', 'an index must be integer, but this is real'],
    ['n := o[0]', "only an array has an index, but this is ^array of integer; write '^' before the '['"],
    ['n := n^', "'^' takes a pointer, but this is integer"],
    ['n := nil^', 'nil points to nothing'],
    ['new n', "'new' takes a pointer, but this is integer"],
    ['new o', "^array of integer needs 'new [n]'"],
    ['dispose o', "^array of integer needs 'dispose []'"],
    ['new [2] p', "'new [n]' takes a pointer to an array of unknown length, but this is ^integer"],
    ['dispose [] p', "'dispose []' takes a pointer to an array of unknown length, but this is ^integer"],
    ['new [x] o', 'the length of an array must be integer, but this is real'],
    ['n := -b', "the operand of '-' must be a number, but this is boolean"],
    ['b := not n', "the operand of 'not' must be boolean, but this is integer"],
    ['n := n + b', "'+' takes two numbers, but is given integer and boolean"],
    ['n := x div 2', "'div' takes two integers, but is given real and integer"],
    [
      'b := n > 0 and b',
      "'and' takes two booleans, but is given integer and boolean; a comparison beside it needs parentheses",
    ],
    ['b := n = b', "'=' takes two values of one type, but is given integer and boolean"],
    ['b := a <> a', "'<>' takes no arrays, but is given array [2] of integer and array [2] of integer"],
    ["b := 'a' < 'b'", "'<' takes two numbers, but is given char and char; 'ord' gives a character's number"],
    ['if n then', 'a condition must be boolean, but this is integer'],
    ['while x do', 'a condition must be boolean, but this is real'],
    ['goto away', "undefined label 'away'"],
    ['goto l', "no statement has the label 'l'"],
    ['goto n', "'n' is a variable, not a label"],
    ['l: ; l:', "two statements have the label 'l'"],
    ['n := 2147483648', 'this number does not fit in 32 bits; the largest integer is 2147483647'],
    ['x := 1.0e999', 'this number is too large'],
    ['n = 1', "expected ':=', but found '='"],
    ['n := 1\nn := 2', "expected ';'"],
    ['q', 'expected an assignment or a call, which needs parentheses'],
    ['if b then n := 1; else n := 2', "'else' has no 'if', since the ';' before it has ended the statement"],
    ['if b n := 1', "expected 'then', but found 'n'"],
    ['b := 1 < n < 3', "'<' cannot follow '<' without parentheses"],
    ["writeString('ab')", 'a character is one byte; put longer text in double quotes'],
  ])('%s', async (statement, message) => {
    expect(await messages(program(known, statement))).toEqual([`3: ${message}`]);
  });

  test.each([
    ['var n : char;', "variable 'n' is already declared"],
    ['label n;', "label 'n' is already declared"],
    ['procedure f(); begin end;', "procedure 'f' is already declared"],
    ['procedure g(i, i : integer); begin end;', "parameter 'i' is already declared"],
    ['procedure g(s : array [2] of char); begin end;', "an array cannot be passed by value; add 'var'"],
    ['procedure g(s : array of char); begin end;', "an array cannot be passed by value; add 'var'"],
    [
      'function g() : array [2] of integer; begin result := a end;',
      'a function cannot give an array, only a pointer to one',
    ],
    ['function g() : integer; begin end;', "warning: function 'g' never sets 'result'"],
    ['function g() : integer; begin g := result end;', "a function gives its value by assigning to 'result'"],
    ['procedure g(); begin goto l end;', "'l' is a label of another routine"],
    ['procedure g(); begin m := 1 end; var m : integer;', "'m' is used before it is declared"],
    ['forward procedure g();', "procedure 'g' is declared, but never defined"],
    [
      'forward procedure g(); function g() : real; begin result := 1 end;',
      "'g' is defined as () -> real, which does not match its declaration",
    ],
    ['var m : array [0] of char;', 'an array needs at least one element'],
    ['var m : array [2] of array of char;', 'the elements of an array must have a known length'],
    ['var m : array [200000000] of real;', 'this array is larger than the limit of 1 GiB'],
    ['var m, k : array [100000000] of real;', "with this one, the variables of 'test' pass the limit of 1 GiB"],
    ['var m : array [n] of char;', "expected a number for the array's length, but found 'n'"],
    ['var m : string;', "expected a type, but found 'string'"],
    ['procedure g; begin end;', 'a procedure needs parentheses, even without parameters'],
    ['procedure g(); forward;', "'forward' goes before the header, as in 'forward procedure p ();'"],
  ])('%s', async (declaration, message) => {
    expect(await messages(program(`${known}\n${declaration}`))).toEqual([`3: ${message}`]);
  });

  test.each([
    ['', "1: expected 'program' at the end of the file"],
    ['program p; begin end', "1: expected '.' after the program's last 'end' at the end of the file"],
    ['program p; begin end. x', "1: expected the end of the file, but found 'x'"],
    ['program p;\nbegin begin\nend.', "3: expected ';', but found '.'"],
  ])('%j', async (source, message) => {
    expect(await messages(source)).toEqual([message]);
  });

  test('each broken line gets one message', async () => {
    const lines = [
      'program p;',
      'var a : ;',
      '    b : integer;',
      'procedure f(x integer; var y : real);',
      '  var z : real;',
      'begin',
      '  if 1 + then begin z := 1; z := 2 end else z := 3;',
      '  z := (1',
      'end;',
      'begin f(1,) end.',
    ];
    expect((await messages(lines.join('\n'))).map((message) => Number.parseInt(message, 10))).toEqual([2, 4, 7, 8, 10]);
  });
});

describe('size', () => {
  const repeated = (count, text, separator) => Array.from({ length: count }, (_, at) => text(at)).join(separator);

  test.each([
    ['a sum', `x := 1; writeReal(${repeated(20_000, (at) => (at === 99 ? '0.5' : 'x'), '+')})`, '19999.500000'],
    [
      'an if',
      `x := 4999; ${repeated(5000, (at) => `if x = ${at} then x := -${at}`, ' else ')}; writeInteger(x)`,
      '-4999',
    ],
  ])('%s may be long', async (_, statements, stdout) => {
    const source = sourceOf(program('var x : integer;', statements));
    expect(await run(source, { optimization: 0 })).toMatchObject({ stdout, diagnostics: [] });
  });

  test.each([
    ['procedures', program(`${'procedure p(); '.repeat(1000)}${'begin end; '.repeat(1000)}`)],
    ['blocks', program('', `${'begin '.repeat(1000)}${'end '.repeat(1000)}`)],
    ['types', program(`var p : ${'^'.repeat(1000)}char;`)],
    ['addresses', program('', `p := ${'@'.repeat(1000)}p`)],
    ['suffixes', program('', `p${'^[0]'.repeat(1000)} := 1`)],
  ])('the nesting of %s has a limit', async (_, source) => {
    expect(await messages(source)).toEqual([expect.stringContaining('deeper than the limit')]);
  });
});

describe('views', () => {
  test('printing keeps the meaning of @, ^ and else', async () => {
    const statements = 'p := @(o^[0]); (@p^)^ := -(p^); if true then begin if false then end else new (p)';
    expect(await roundTrip(program('var p:^integer;o:^array of integer;', statements))).toBe(`program test;

var p : ^integer;
var o : ^array of integer;

begin
    p := @(o^[0]);
    (@p)^^ := -p^;
    if true then
    begin
        if false then
    end
    else
        new p
end.
`);
  });

  test("the symbols have PCL's types", async () => {
    const source = program('label l; function f(var s : array of char) : ^real; begin result := nil end;');
    const [{ symbols, scopes }] = (await view('symbols', source)).result.scopes;
    expect([...symbols, ...scopes[0].symbols].map(({ name, kind, type }) => `${kind} ${name} ${type}`)).toEqual([
      'label l ',
      'function f (var array of char) -> ^real',
      'parameter s var array of char',
      'variable result ^real',
    ]);
  });
});
