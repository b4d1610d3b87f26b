/* Runs a fuzz target once on each file named, for builds without libFuzzer. */
#include "fuzz.h"

int main(int count, char **paths) {
    ensure(count > 1);
    for (int i = 1; i < count; i++) {
        FILE *file = fopen(paths[i], "rb");
        ensure(file && fseek(file, 0, SEEK_END) == 0);
        const long size = ftell(file);
        ensure(size > 0 && fseek(file, 0, SEEK_SET) == 0);
        uint8_t *data = malloc((size_t)size);
        ensure(data && fread(data, (size_t)size, 1, file) == 1);
        LLVMFuzzerTestOneInput(data, (size_t)size);
        free(data);
        fclose(file);
    }
    return 0;
}
