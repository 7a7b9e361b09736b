#include "ui/cli/cli.h"

int main(int count, char **words) {
    return (int)cli_main(count - 1, words + 1);
}
