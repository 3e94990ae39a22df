/* This header exists to say plainly what is missing. */
#error "<fenv.h> is not supported: arithmetic always rounds to nearest, and its exception flags cannot be read"
