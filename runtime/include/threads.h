/* This header exists to say plainly what is missing. */
#error "<threads.h> is not supported: a program has one thread"
