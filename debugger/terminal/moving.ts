/** The commands that move the program, and those that say where it is to stop. */

import { DebugError } from '../error.ts';
import type { StepOptions } from '../session.ts';
import { type Command, readCount, readNumbers, required, splitWord } from './command.ts';
import type { DebugConsole } from './console.ts';
import { breakpointLine } from './reports.ts';

function stepping(names: string[], summary: string, options: StepOptions): Command {
  return {
    names,
    usage: '[count]',
    summary,
    repeats: 'whole',
    run: (debug, rest) =>
      debug.move(() => debug.session.step({ ...options, library: debug.entersLibrary }), {
        count: readCount(rest, 1),
        reverse: options.reverse,
        byInstruction: options.by === 'instruction',
      }),
  };
}

function going(
  names: string[],
  summary: string,
  reverse: boolean,
  go: (debug: DebugConsole) => ReturnType<DebugConsole['session']['run']>,
): Command {
  const run: Command['run'] = (debug, rest) => {
    if (rest)
      throw new DebugError(
        `'${names[0]}' takes no argument; a program's arguments and input are given to 'emucc debug'`,
      );
    return debug.move(() => go(debug), { reverse });
  };
  return { names, summary, run, repeats: names[0] === 'run' || names[0] === 'start' ? undefined : 'whole' };
}

/** Splits `place if condition`. */
function splitCondition(text: string): [string, string | undefined] {
  const [, subject, condition] = /^(.*?)(?:(?:^|\s+)if\b\s*(.*))?$/s.exec(text) ?? [];
  return [subject, condition === undefined ? undefined : required(condition, 'a condition')];
}

function breaking(names: string[], summary: string, temporary: boolean): Command {
  return {
    names,
    usage: '[place] [if condition]',
    summary,
    details: 'A place is 10, file.c:10, a function, a label or *address. Without one, it is the next instruction.',
    run(debug, rest) {
      const [place, condition] = splitCondition(rest);
      const here = `*${debug.session.backtrace(debug.frame + 1)[debug.frame]?.address ?? 0}`;
      debug.print([breakpointLine(debug.session.break(debug.inShownFile(place || here), { condition, temporary }))]);
    },
  };
}

function switching(name: string, enabled: boolean): Command {
  return {
    names: enabled ? [name] : [name, 'dis'],
    usage: '[numbers]',
    summary: `switch breakpoints ${enabled ? 'on' : 'off'}`,
    run({ session }, rest) {
      for (const id of readNumbers(rest, session.breakpoints)) session.change(id, { enabled });
    },
  };
}

export const MOVING: readonly Command[] = [
  going(['run', 'r'], 'start the program anew, and let it run', false, ({ session }) => session.run()),
  going(['start'], 'start it anew, and stop at the first line', false, ({ session }) => session.start()),
  going(['continue', 'c', 'cont'], 'run to a breakpoint; Ctrl-C pauses', false, ({ session }) => session.continue()),
  stepping(['step', 's'], 'go to the next line, into calls', {}),
  stepping(['next', 'n'], 'go to the next line, over calls', { over: true }),
  stepping(['stepi', 'si'], 'execute one instruction', { by: 'instruction' }),
  stepping(['nexti', 'ni'], 'the same, but a call or a rep is one step', { by: 'instruction', over: true }),
  going(['finish', 'fin'], 'run until the function returns', false, ({ session, frame, entersLibrary: library }) =>
    session.finish({ frame, library }),
  ),
];

export const REVERSING: readonly Command[] = [
  going(['reverse-continue', 'rc'], 'run backwards to a breakpoint', true, ({ session }) =>
    session.continue({ reverse: true }),
  ),
  stepping(['reverse-step', 'rs'], 'go back a line, into calls', { reverse: true }),
  stepping(['reverse-next', 'rn'], 'go back a line, over calls', { reverse: true, over: true }),
  stepping(['reverse-stepi', 'rsi'], 'take back one instruction', { by: 'instruction', reverse: true }),
  stepping(['reverse-nexti', 'rni'], 'the same, but a call or a rep is one step', {
    by: 'instruction',
    reverse: true,
    over: true,
  }),
  going(['reverse-finish', 'rf'], 'go back to the call of the function', true, ({ session, frame }) =>
    session.finish({ frame, reverse: true }),
  ),
];

export const STOPPING: readonly Command[] = [
  breaking(['break', 'b', 'br'], 'stop at a line, function, label or address', false),
  breaking(['tbreak'], 'the same, once', true),
  {
    names: ['watch'],
    usage: '[-l] expression [if condition]',
    summary: 'stop when a value changes, in either direction',
    details: 'With -l, it watches the memory that the expression names now, even after the function has returned.',
    run(debug, rest) {
      const [text, condition] = splitCondition(rest);
      const expression = required(text.replace(/^-l(ocation)?\s+/, ''), 'an expression');
      debug.print([
        breakpointLine(debug.session.watch(expression, { condition, frame: debug.frame, place: expression !== text })),
      ]);
    },
  },
  {
    names: ['delete', 'd'],
    usage: '[numbers]',
    summary: 'remove breakpoints and watchpoints, or all',
    run({ session }, rest) {
      for (const id of readNumbers(rest, session.breakpoints)) session.delete(id);
    },
  },
  switching('disable', false),
  switching('enable', true),
  {
    names: ['condition'],
    usage: 'number [condition]',
    summary: "set or remove a breakpoint's condition",
    run(debug, rest) {
      const [id, condition] = splitWord(required(rest, "a breakpoint's number"));
      debug.print([breakpointLine(debug.session.change(readCount(id, 0), { condition }))]);
    },
  },
];
