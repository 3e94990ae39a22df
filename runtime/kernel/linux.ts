/** The numbers of Linux on i386. The kernel uses the real ones, so the same image also runs on Linux itself. */

export const SystemCall = {
  exit: 1,
  read: 3,
  write: 4,
  open: 5,
  close: 6,
  creat: 8,
  unlink: 10,
  time: 13,
  lseek: 19,
  getpid: 20,
  access: 33,
  kill: 37,
  rename: 38,
  dup: 41,
  brk: 45,
  ioctl: 54,
  dup2: 63,
  gettimeofday: 78,
  nanosleep: 162,
  exitGroup: 252,
  clockGettime: 265,
} as const;

export const ERROR_NUMBERS = {
  EPERM: 1,
  ENOENT: 2,
  ESRCH: 3,
  EIO: 5,
  EBADF: 9,
  EACCES: 13,
  EFAULT: 14,
  EBUSY: 16,
  EEXIST: 17,
  EXDEV: 18,
  ENOTDIR: 20,
  EISDIR: 21,
  EINVAL: 22,
  EMFILE: 24,
  ENOTTY: 25,
  EFBIG: 27,
  ENOSPC: 28,
  ESPIPE: 29,
  EROFS: 30,
  ENAMETOOLONG: 36,
  ENOSYS: 38,
  ELOOP: 40,
  EOVERFLOW: 75,
} as const;

export type ErrorName = keyof typeof ERROR_NUMBERS;

/** Ends a system call, which then returns the error's number negated. */
export class CallFailure extends Error {
  readonly number: number;

  constructor(name: ErrorName) {
    super(name);
    this.number = ERROR_NUMBERS[name];
  }
}

/** The flags of `open`, taken apart. */
export interface OpenFlags {
  readonly read: boolean;
  readonly write: boolean;
  readonly create: boolean;
  readonly exclusive: boolean;
  readonly truncate: boolean;
  readonly append: boolean;
  /** `O_TMPFILE`: a file with no name, which is gone once closed. */
  readonly temporary: boolean;
}

/** What `creat` stands for: `O_WRONLY | O_CREAT | O_TRUNC`. */
export const CREAT_FLAGS = 0o1101;

export function decodeOpenFlags(bits: number): OpenFlags {
  const access = bits & 3;
  if (access === 3) throw new CallFailure('EINVAL');
  return {
    read: access !== 1,
    write: access !== 0,
    create: (bits & 0o100) !== 0,
    exclusive: (bits & 0o300) === 0o300,
    truncate: (bits & 0o1000) !== 0 && access !== 0,
    append: (bits & 0o2000) !== 0,
    temporary: (bits & 0o2000_0000) !== 0,
  };
}

/** The largest `off_t`. */
export const MAX_FILE_OFFSET = 0x7fff_ffff;
export const PATH_MAX = 4096;
export const NAME_MAX = 255;
