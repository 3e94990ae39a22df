/** The registers and flags that reports show. */

export const GENERAL_REGISTER_NAMES = ['eax', 'ebx', 'ecx', 'edx', 'esi', 'edi', 'ebp', 'esp'] as const;
export const REGISTER_NAMES = [...GENERAL_REGISTER_NAMES, 'eip', 'eflags'] as const;

/** All unsigned. */
export type Registers = Record<(typeof REGISTER_NAMES)[number], number>;

/** Those that a run may start with. */
export type StartingRegisters = Partial<Omit<Registers, 'esp' | 'eip'>>;

export const FLAG_BITS = { CF: 0, PF: 2, AF: 4, ZF: 6, SF: 7, DF: 10, OF: 11 } as const;

export type Flags = Record<keyof typeof FLAG_BITS, boolean>;

export function flagsOf(eflags: number): Flags {
  const has = (flag: keyof Flags): boolean => ((eflags >> FLAG_BITS[flag]) & 1) === 1;
  return { CF: has('CF'), PF: has('PF'), AF: has('AF'), ZF: has('ZF'), SF: has('SF'), DF: has('DF'), OF: has('OF') };
}
