/** The commands that move the program, and those that say where it is to stop. */

import { DebugError } from '../error.ts';
import type { DebugStop } from '../results.ts';
import type { StepOptions } from '../session.ts';
import { type Command, readCount, readNumbers, readPositive, required, splitWord } from './command.ts';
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
        count: readPositive(rest, 1),
        reverse: options.reverse,
        byInstruction: options.by === 'instruction',
      }),
  };
}

function going(
  names: string[],
  summary: string,
  reverse: boolean,
  go: (debug: DebugConsole) => Promise<DebugStop>,
): Command {
  const isRestart = names[0] === 'run' || names[0] === 'start';
  const run: Command['run'] = (debug, rest) => {
    if (rest)
      throw new DebugError(
        `'${names[0]}' takes no argument${isRestart ? "; a program's arguments and input are given to 'emucc debug'" : ''}`,
      );
    return debug.move(() => go(debug), { reverse });
  };
  return { names, summary, run, repeats: isRestart ? undefined : 'whole' };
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

function minor(command: Command): Command {
  return { ...command, isMinor: true };
}

/** A breakpoint that lasts for one move. */
async function advance(debug: DebugConsole, place: string): Promise<DebugStop> {
  const { session } = debug;
  const { id } = session.break(debug.inShownFile(required(place, 'a place')));
  try {
    const stop = await session.continue();
    return stop.reason === 'breakpoint' && stop.id === id ? { reason: 'step' } : stop;
  } finally {
    session.delete(id);
  }
}

function clear(debug: DebugConsole, place: string): void {
  const { session } = debug;
  const { addresses } = session.locate(debug.inShownFile(required(place, 'a place')));
  const found = session.breakpoints.filter((point) => point.addresses.some((address) => addresses.includes(address)));
  if (found.length === 0) throw new DebugError(`there is no breakpoint at ${place}`);
  for (const { id } of found) session.delete(id);
}

function switching(name: string, enabled: boolean): Command {
  return {
    names: enabled ? [name] : [name, 'dis'],
    usage: '[numbers]',
    isMinor: true,
    summary: `switch breakpoints ${enabled ? 'on' : 'off'}`,
    run({ session }, rest) {
      for (const id of readNumbers(rest, session.breakpoints)) session.change(id, { enabled });
    },
  };
}

export const MOVING: readonly Command[] = [
  going(['run', 'r'], 'start the program anew, and let it run', false, ({ session }) => session.run()),
  minor(
    going(['start'], 'start the program anew, and stop at the first line', false, ({ session }) => session.start()),
  ),
  going(['continue', 'c', 'cont'], 'run to a breakpoint; Ctrl-C pauses', false, ({ session }) => session.continue()),
  stepping(['step', 's'], 'go to the next line, into calls', {}),
  stepping(['next', 'n'], 'go to the next line, over calls', { over: true }),
  stepping(['stepi', 'si'], 'execute one instruction', { by: 'instruction' }),
  minor(stepping(['nexti', 'ni'], 'execute one instruction, call or rep', { by: 'instruction', over: true })),
  {
    names: ['advance', 'until', 'u'],
    usage: 'place',
    summary: 'run to a line, function, label or address',
    isMinor: true,
    run: (debug, rest) => debug.move(() => advance(debug, rest)),
  },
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
  minor(
    stepping(['reverse-nexti', 'rni'], 'take back one instruction, call or rep', {
      by: 'instruction',
      reverse: true,
      over: true,
    }),
  ),
  minor(
    going(
      ['reverse-finish', 'rf'],
      'go back to the call of the function',
      true,
      ({ session, frame, entersLibrary: library }) => session.finish({ frame, library, reverse: true }),
    ),
  ),
];

export const STOPPING: readonly Command[] = [
  breaking(['break', 'b', 'br'], 'stop at a line, function, label or address', false),
  minor(breaking(['tbreak'], 'stop at a place, once', true)),
  { names: ['clear'], usage: 'place', summary: 'remove the breakpoints at a place', isMinor: true, run: clear },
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
    isMinor: true,
    summary: "set or remove a breakpoint's condition",
    run(debug, rest) {
      const [id, condition] = splitWord(required(rest, "a breakpoint's number"));
      debug.print([breakpointLine(debug.session.change(readCount(id, 0), { condition }))]);
    },
  },
];
