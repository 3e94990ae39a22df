/* This header exists to say plainly what is missing. */
#error "<complex.h> is not supported: emucc has no complex numbers"
