ADD ebx, ecx
MOV eax, ebx
MOV edx, 0      ; DIV divides EDX:EAX
MOV esi, 2
DIV esi
MOV ebx, eax
