int putchar(int);
enum color { RED, GREEN };
struct node { enum color color : 2; double weight; struct node *next; char name[3]; } list = {GREEN, 0.5, 0, "ab"};
long long count;
int divide(int a, int b) { return a / b; }
int main(int argc) {
    count = 5000000000;
    putchar('!');
    return divide(42, argc - 1);
}
