ADD ebx, ecx
MOV eax, ebx
MOV esi, 2
DIV esi
MOV ebx, eax
