/**
 * Reads lines from a terminal, for the debugger and for its program in turn. Between two lines the terminal is in its
 * usual mode, so that Ctrl-C is a signal while the program runs.
 */

import { type CompleterResult, createInterface } from 'node:readline';

export type Typed = { readonly line: string } | 'end' | 'interrupt';

const MAX_HISTORY = 1000;

export class Keyboard {
  /** Lines that were pasted together with an earlier one. */
  private readonly waiting: string[] = [];
  private history: string[] = [];
  private isGone = false;

  /** With `completer`, the line is a command, and has a history. */
  read(prompt: string, completer?: (line: string) => CompleterResult): Promise<Typed> {
    const pasted = this.waiting.shift();
    if (pasted !== undefined || this.isGone) return Promise.resolve(pasted === undefined ? 'end' : { line: pasted });
    const { stdin: input, stdout: output } = process;
    const history = completer ? this.history : [];
    const reader = createInterface({
      input,
      output,
      prompt,
      completer,
      history,
      historySize: MAX_HISTORY,
      removeHistoryDuplicates: true,
    });
    let typed: Typed | undefined;
    const finish = (result: Typed): void => {
      typed = result;
      setImmediate(() => reader.close());
    };
    reader.on('line', (line) => (typed ? this.waiting.push(line) : finish({ line })));
    reader.on('SIGINT', () => finish('interrupt'));
    if (completer) {
      reader.on('history', (lines) => {
        this.history = lines;
      });
    }
    reader.prompt();
    return new Promise((resolve) => {
      reader.on('close', () => {
        this.isGone = input.readableEnded;
        if (typeof typed !== 'object') output.write('\n');
        resolve(typed ?? 'end');
      });
    });
  }
}
