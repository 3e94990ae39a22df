; A course listing: bare instructions, which start at the top and end with a report of the registers.
; a = 1; for (b = 0; b < 5; b++) { a = a * 3; }
; emucc-registers: eax=243, ebx=5
MOV eax, 1
MOV ebx, 0
start_loop:
CMP ebx, 5
JGE end_loop
MUL 3
ADD ebx, 1
JMP start_loop
end_loop:
