# int __syscall(int number, ...): a Linux system call with up to five arguments. An error is its number, negated.
# It leaves ebp alone, which would carry a sixth, so that a backtrace can pass through.

    .intel_syntax noprefix
    .text
    .globl __syscall
__syscall:
    push ebx
    push esi
    push edi
    mov eax, dword ptr [esp + 16]
    mov ebx, dword ptr [esp + 20]
    mov ecx, dword ptr [esp + 24]
    mov edx, dword ptr [esp + 28]
    mov esi, dword ptr [esp + 32]
    mov edi, dword ptr [esp + 36]
    int 0x80
    pop edi
    pop esi
    pop ebx
    ret
