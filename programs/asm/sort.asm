; Insertion sort of an array of dwords, then their mean on the x87. The report shows `numbers` as it ends.

extern printf

section .data
numbers:    dd 31, -4, 15, 92, -65, 35, 8, 97
COUNT       equ ($ - numbers) / 4
count:      dd COUNT

section .rodata
item:       db "%d ", 0
summary:    db "(mean %.3f)", 10, 0

section .text
global main
main:
    push ebx
    mov ebx, 1
.insert:
    mov eax, [numbers + ebx * 4]
    mov ecx, ebx
.shift:
    mov edx, [numbers + ecx * 4 - 4]
    cmp edx, eax
    jle .place
    mov [numbers + ecx * 4], edx
    loop .shift
.place:
    mov [numbers + ecx * 4], eax
    inc ebx
    cmp ebx, COUNT
    jb .insert

    xor ebx, ebx
.print:
    push dword [numbers + ebx * 4]
    push item
    call printf
    add esp, 8
    inc ebx
    cmp ebx, COUNT
    jb .print

    fldz
%assign i 0
%rep COUNT                              ; the preprocessor unrolls this loop
    fiadd dword [numbers + i * 4]
    %assign i i + 1
%endrep
    fidiv dword [count]
    sub esp, 8
    fstp qword [esp]                    ; printf takes a double as two dwords on the stack
    push summary
    call printf
    add esp, 12

    pop ebx
    xor eax, eax
    ret
