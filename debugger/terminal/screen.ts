/** The screen of each stop: source beside instructions, registers beside the stack, then variables and messages. */

import type picocolors from 'picocolors';
import { expandTabs, printable, widthOf } from '../../compiler/source/display.ts';
import { hex32 } from '../../driver/show-value.ts';
import { GENERAL_REGISTER_NAMES, type Registers } from '../../emulator/registers.ts';
import { STACK_SIZE, STACK_TOP } from '../../runtime/kernel/processor.ts';
import type { DebugFrame } from '../results.ts';
import type { DebugSession } from '../session.ts';
import { placeOf, shortened, slotName } from './reports.ts';

export type Colors = ReturnType<typeof picocolors.createColors>;

export interface ScreenContent {
  readonly columns: number;
  readonly rows: number;
  readonly frame: number;
  /** The end of what the program has printed. */
  readonly output: string;
  readonly messages: readonly string[];
}

type Paint = (text: string) => string;
/** Pieces of text, each with its style. */
type Row = readonly (string | readonly [string, Paint])[];

const REGISTERS_WIDTH = 36;
const STATE_ROWS = GENERAL_REGISTER_NAMES.length + 1;
const FEWEST_CODE_ROWS = 5;
/** From so many columns, instructions have their addresses, and then their bytes. */
const WIDE = 110;
const VERY_WIDE = 140;

/** Cuts or pads to exactly `width` columns. */
function inColumns(row: Row = [], width: number): string {
  let [line, room] = ['', width];
  for (const piece of row) {
    const [raw, paint] = typeof piece === 'string' ? [piece, String] : piece;
    let text = printable(raw).slice(0, room + 1);
    if (widthOf(text) > room) {
      while (text && widthOf(text) >= room) text = text.slice(0, -1);
      text += room > 0 ? '…' : '';
    }
    line += text && paint(text);
    room -= widthOf(text);
  }
  return line + ' '.repeat(room);
}

export class Screen {
  /** What was shown at the stop before this one, and at this one, to mark what has changed. */
  private earlier = new Map<string, string>();
  private shown = new Map<string, string>();

  constructor(
    private readonly session: DebugSession,
    private readonly colors: Colors,
  ) {}

  noteMove(): void {
    this.earlier = this.shown;
    this.shown = new Map();
  }

  /** It leaves the last row for the prompt. */
  render({ columns, rows, frame, output, messages }: ScreenContent): string {
    const { session, colors } = this;
    const width = columns - 1;
    const frames = session.backtrace(frame + 16);
    const place = frames.slice(frame).find(({ line }) => line > 0);
    const generosity = Math.max(Math.floor(rows / 16), 1);
    const printed = output.replace(/\n$/, '').split('\n').slice(-generosity);
    const { jump } = session;
    const notes: Row[] = [
      ...(jump
        ? [
            [
              [
                jump.taken ? 'The jump will be taken: ' : 'The jump will not be taken: ',
                jump.taken ? colors.green : colors.red,
              ],
              jump.reason,
            ] as const,
          ]
        : []),
      ...(output ? printed.map((text): Row => [['output │ ', colors.dim], expandTabs(text)]) : []),
      ...messages
        .flatMap((text) => wrap(text.split(/(?<= )/), width))
        .map((words): Row => [[words.join(''), colors.bold]]),
    ];
    const variables = this.variables(frame, frames[frame], width).slice(0, generosity + 1);
    const room = Math.max(
      rows - 3 - notes.length - (variables.length && variables.length + 1),
      STATE_ROWS + FEWEST_CODE_ROWS,
    );
    const stateRows = Math.max(Math.floor(room / 3), STATE_ROWS);
    const left = Math.floor(width / 2);
    const title = frames[frame]
      ? `${frame > 0 ? `#${frame} ` : ''}${frames[frame].function ? `${frames[frame].function} at ` : ''}${placeOf(frames[frame])}`
      : 'finished';
    const stack = this.stack(frames, stateRows, columns);
    const lines = [
      this.rule(width, title, left, `instruction ${session.steps.toLocaleString('en')}`, '┬'),
      ...this.beside(
        this.source(place, room - stateRows),
        left,
        this.instructions(frames[frame], frame, room - stateRows, columns),
        width,
        room - stateRows,
      ),
      this.rule(width, 'registers', REGISTERS_WIDTH, 'stack', '┬'),
      ...this.beside(this.registers(), REGISTERS_WIDTH, stack, width, stateRows),
      ...(variables.length > 0 ? [this.rule(width, 'variables', width)] : []),
      ...[...variables, ...notes].map((row) => inColumns(row, width)),
    ];
    return lines.map((line) => line.trimEnd()).join('\n');
  }

  private rule(width: number, title: string, left: number, second = '', joint = ''): string {
    const { dim, bold } = this.colors;
    const part = (text: string, room: number): string => {
      const name = widthOf(text) > room - 4 ? `…${text.slice(-(room - 5))}` : text;
      return room > 0
        ? dim('─ ') + bold(printable(name)) + dim(` ${'─'.repeat(Math.max(room - 3 - widthOf(name), 0))}`)
        : '';
    };
    return part(title, left) + dim(joint) + part(second, width - left - 1);
  }

  private beside(
    left: readonly Row[],
    leftWidth: number,
    right: readonly Row[],
    width: number,
    count: number,
  ): string[] {
    const bar = this.colors.dim('│');
    return Array.from(
      { length: count },
      (_, index) => inColumns(left[index], leftWidth) + bar + inColumns(right[index], width - leftWidth - 1),
    );
  }

  /** A value, with a mark if it has changed since the last stop. */
  private marked(key: string, text: string, shown = text): Row {
    this.shown.set(key, text);
    const hasChanged = (this.earlier.get(key) ?? text) !== text;
    return hasChanged ? [[`${shown}*`, (changed) => this.colors.bold(this.colors.yellow(changed))]] : [`${shown} `];
  }

  private source(place: DebugFrame | undefined, count: number): Row[] {
    const { session, colors } = this;
    if (!place)
      return [
        [[session.stop.reason === 'exited' ? " 'reverse-step' goes back" : ' There is no source here', colors.dim]],
      ];
    const lines = session.source(place.file).map(expandTabs);
    const first = Math.max(Math.min(place.line - Math.ceil(count / 2), lines.length - count), 0);
    const visible = lines.slice(first, first + count);
    const indent = Math.min(...visible.filter((text) => text.trim()).map((text) => text.search(/\S/)));
    const breakpoints = session.breakpoints.filter(({ file, enabled }) => enabled && file === place.file);
    return visible.map((text, index) => {
      const line = first + index + 1;
      const paint = line === place.line ? (current: string) => colors.bold(colors.green(current)) : String;
      const number = String(line).padStart(String(first + visible.length).length);
      return [
        [breakpoints.some((point) => point.line === line) ? '●' : ' ', colors.red],
        [line === place.line ? '▶' : ' ', paint],
        [`${number} `, colors.dim],
        [text.slice(indent), paint],
      ];
    });
  }

  private instructions(frame: DebugFrame | undefined, index: number, count: number, columns: number): Row[] {
    const { session, colors } = this;
    if (!frame) return [];
    // A caller stands at its call, which is the instruction before its address.
    const [current] = session.disassemble(frame.address - Number(index > 0), 1);
    if (!current) return [[[` There is no code at ${hex32(frame.address)}`, colors.dim]]];
    const around = session
      .disassemble(current.address, count * 2, -count)
      .filter(({ line }) => line > 0 || current.line === 0);
    const numberWidth = Math.max(...around.map(({ line }) => String(line).length));
    const bytesWidth = Math.max(...around.map(({ bytes }) => bytes.length));
    const rows = around.flatMap(({ address, bytes, text, label, line, file }, at) => {
      const isCurrent = address === current.address;
      const isOnLine = line === current.line && file === current.file;
      const paint = isCurrent ? (shown: string) => colors.bold(colors.green(shown)) : isOnLine ? String : colors.dim;
      const number = line > 0 && line !== around[at - 1]?.line ? String(line) : '';
      const details =
        (columns >= WIDE ? `${hex32(address).slice(2)} ` : '') +
        (columns >= VERY_WIDE ? `${bytes.padEnd(bytesWidth)} ` : '');
      const row: Row = [
        [isCurrent ? '▶' : ' ', paint],
        [`${number.padStart(numberWidth)} ${details}`, colors.dim],
        [text, paint],
      ];
      return [
        ...(label ? [{ row: [[` ${label}:`, colors.cyan]] satisfies Row, isCurrent: false }] : []),
        { row, isCurrent },
      ];
    });
    const first = Math.min(
      rows.findIndex(({ isCurrent }) => isCurrent) - Math.floor((count - 1) / 3),
      rows.length - count,
    );
    return rows.slice(Math.max(first, 0)).map(({ row }) => row);
  }

  private registers(): Row[] {
    const { registers, flags } = this.session;
    const rows = GENERAL_REGISTER_NAMES.map((name: keyof Registers): Row => {
      const value = registers[name];
      const text =
        hex32(value) +
        (name.endsWith('p') && value >= STACK_TOP - STACK_SIZE ? '' : ` ${String(value | 0).padStart(11)}`);
      return [` ${name} `, ...this.marked(`$${name}`, text)];
    });
    const shown = (['CF', 'PF', 'ZF', 'SF', 'OF', 'DF'] as const).flatMap((name) => [
      ' ',
      ...this.marked(`$${name}`, `${name}=${Number(flags[name])}`),
    ]);
    return [...rows, shown];
  }

  private stack(frames: readonly DebugFrame[], count: number, columns: number): Row[] {
    const { session, colors } = this;
    const { esp, ebp } = session.registers;
    const all = session.stack(count * 3);
    const slots = (
      all.length > count ? all.filter(({ kind, address }) => kind !== 'unused' || address === esp) : all
    ).slice(0, count);
    const names = slots.map((slot) => {
      const isCallers = slot.frame > 0 && (slot.kind === 'variable' || slot.kind === 'argument');
      return `${isCallers ? `${frames[slot.frame]?.function ?? ''}: ` : ''}${slotName(slot)}`;
    });
    const nameWidth = Math.max(...names.map(({ length }) => length));
    const isFramed = all.some(
      ({ address, kind, frame }) => address === ebp && kind === 'saved-register' && frame === 0,
    );
    const offsets = slots.map(({ address }) => {
      const [base, offset] = isFramed ? ['ebp', address - ebp] : ['esp', address - esp];
      return offset === 0 ? base : `${base}${offset > 0 ? '+' : ''}${offset}`;
    });
    const offsetWidth = Math.max(...offsets.map(({ length }) => length));
    return slots.map((slot, index) => {
      const { address, kind, text } = slot;
      const paint = kind === 'variable' || kind === 'argument' ? String : kind === 'unused' ? colors.dim : colors.cyan;
      return [
        address === esp ? '▶' : ' ',
        [`${columns >= WIDE ? `${hex32(address)} ` : ''}${offsets[index].padEnd(offsetWidth)} `, colors.dim],
        [`${names[index].padEnd(nameWidth)} `, paint],
        ...(text ? this.marked(`${address} ${slot.name}`, text) : []),
      ];
    });
  }

  private variables(index: number, frame: DebugFrame | undefined, width: number): Row[] {
    const { session } = this;
    const own = [...session.parameters(index), ...session.locals(index)].map((value) => ({
      value,
      key: `${frame?.function} ${value.name}`,
    }));
    const all = [...own, ...session.globals().map((value) => ({ value, key: value.name }))];
    const cells = all.map(({ value: { name, text }, key }) => {
      const shown = shortened(text, Math.max(Math.floor((width * 2) / all.length), 24));
      const row: Row = [` ${name} = `, ...this.marked(key, text, shown), ' '];
      return { row, length: name.length + shown.length + 6 };
    });
    return wrap(cells, width).map((line) => line.flatMap(({ row }) => row));
  }
}

function wrap<Item extends { readonly length: number }>(items: readonly Item[], width: number): Item[][] {
  const lines: Item[][] = [];
  let room = -1;
  for (const item of items) {
    if (item.length > room) {
      lines.push([]);
      room = width;
    }
    lines[lines.length - 1].push(item);
    room -= item.length;
  }
  return lines;
}
