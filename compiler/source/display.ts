/** How source text looks in a terminal. */

const TAB_WIDTH = 4;

/** A source or a name may hold characters that would act on the terminal. */
export function printable(text: string): string {
  return text.replace(/[^\t\n -~\u00a0-\uffff]/g, '\ufffd');
}

export function expandTabs(text: string): string {
  return printable(text)
    .split('\t')
    .reduce((done, part) => done.padEnd(done.length + TAB_WIDTH - (done.length % TAB_WIDTH)) + part);
}

/** How many columns of a terminal the text takes. */
export function widthOf(text: string): number {
  const wide = text.match(/[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uff00-\uff60]/g)?.length ?? 0;
  return text.replace(/[\u0300-\u036f\u200b-\u200d\ufeff]/g, '').length + wide;
}

/** `3 functions`, `1 function`. */
export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
