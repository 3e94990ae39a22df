/* This header exists to say plainly what is missing. */
#error "<stdatomic.h> is not supported: emucc has no atomic types"
