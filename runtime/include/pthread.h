/* This header exists to say plainly what is missing. */
#error "<pthread.h> is not supported: a program has one thread"
