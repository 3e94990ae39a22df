/* What gcc's code calls when it finds its stack frame overwritten. */
#include "../system/system.h"

_Noreturn void __stack_chk_fail(void) { __abort_because("a write went past the end of a local array"); }
_Noreturn void __stack_chk_fail_local(void) { __stack_chk_fail(); }
