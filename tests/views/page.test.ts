/** Keeps the listings of docs/stages.md true. In them, a line of `...` stands for any lines. */

import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { folderWith } from '../support.ts';
import { emucc } from './support.ts';

const page = readFileSync(new URL('../../docs/stages.md', import.meta.url), 'utf8');

test('each command of the page prints what the page shows', { timeout: 60_000 }, () => {
  const folder = folderWith({ 'sum.c': /```c\n(.*?)```/s.exec(page)[1] });
  const sessions = [...page.matchAll(/^\$ emucc (.*)\n((?:(?!\$ |```).*\n)*)/gm)];
  expect(sessions.length).toBeGreaterThan(12);
  for (const [, command, shown] of sessions) {
    const { stdout, stderr } = emucc(command, folder);
    const pieces = shown.split(/^\.\.\.\n/m).map((piece) => piece.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'));
    const printed = command.includes('annotated') ? stdout : stderr + stdout;
    expect(printed, command).toMatch(new RegExp(`^${pieces.join('(?:.*\\n)*?')}$`));
  }
});
