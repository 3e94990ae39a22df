; Linux system calls as macros. The number goes in eax, and the arguments in ebx, ecx and edx.

%ifndef LINUX_INC
%define LINUX_INC

%define SYS_EXIT  1
%define SYS_READ  3
%define SYS_WRITE 4
%define STDIN     0
%define STDOUT    1

%macro system_call 2-4 0, 0
    mov edx, %4
    mov ecx, %3
    mov ebx, %2
    mov eax, %1
    int 0x80
%endmacro

; Writes a constant text, and keeps every register.
%macro write_text 1+
section .rodata
%%text: db %1
%%size  equ $ - %%text
section .text
    pushad
    system_call SYS_WRITE, STDOUT, %%text, %%size
    popad
%endmacro

%endif
