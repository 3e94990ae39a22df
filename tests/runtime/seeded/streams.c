/* Random reads, writes and seeks on one file. */
#include "random.h"

int main(int argc, char **argv) {
    static char block[40000];
    FILE *file = fopen("data", "w+");
    int writing = 0;
    for (int round = atoi(argv[1]); round > 0; round--) {
        int action = below(10), size = below(8) ? below(50) : below(sizeof block), result = 0;
        if ((action < 3) != writing) fseek(file, 0, SEEK_CUR);
        writing = action < 3;
        memset(block, 0, 50);
        if (action == 0)
            for (int index = 0; index < size; index++) block[index] = index % 37 ? 'a' + (round + index) % 26 : '\n';
        if (action == 0) result = fwrite(block, 1, size, file);
        if (action == 1) result = fprintf(file, "%d\n", round);
        if (action == 2) result = fputc('A' + size % 26, file);
        if (action == 3) result = fread(block, 3, size / 3, file);
        if (action == 4) result = fgets(block, size + 1, file) ? strlen(block) : -1;
        if (action == 5) result = fgetc(file);
        if (action == 6 && (result = fgetc(file)) != EOF) result = ungetc(result, file);
        if (action == 7) result = fseek(file, size, SEEK_SET);
        if (action == 8) result = fseek(file, 20 - size, SEEK_CUR);
        if (action == 9) result = fseek(file, -size, SEEK_END);
        printf("%d %d: %d %ld %d %llx\n", action, size, result, ftell(file), feof(file), to_bits(*(double *)block));
        if (round % 200 != 0) continue;
        fclose(file);
        file = fopen("data", round % 400 ? "a+" : "r+");
    }
}
