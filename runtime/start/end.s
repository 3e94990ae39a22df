# Assembly and snippets come here when they run off their end. They may have done anything to esp, so the library gets
# a stack of its own to finish on.

    .intel_syntax noprefix
    .text
    .globl __end_of_code
__end_of_code:
    mov esp, offset .Lstack_top - 12
    push 0
    call exit

    .bss
    .balign 16
    .zero 32768
.Lstack_top:
