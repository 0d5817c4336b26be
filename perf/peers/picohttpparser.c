/* Times picohttpparser. The command line and the output are described in ./build. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { MAX_FIELDS = 64, MAX_HEADS = 4096, MAX_INPUT = 4 << 20, HEADS_BETWEEN_CLOCK_READS = 4096 };

/* Debian exports the parser from libh2o-evloop but ships no header for it. */
struct field {
    const char *name;
    size_t name_length;
    const char *value;
    size_t value_length;
};
int phr_parse_request(const char *, size_t, const char **, size_t *, const char **, size_t *, int *,
                      struct field *, size_t *, size_t);
int phr_parse_response(const char *, size_t, int *, int *, const char **, size_t *, struct field *,
                       size_t *, size_t);

static char input[MAX_INPUT];
static size_t starts[MAX_HEADS + 1];
static size_t head_count;
static int responses;

/* Returns the head's length, and adds the number of its fields to *total_fields. */
static size_t parse(size_t from, size_t to, size_t *total_fields) {
    struct field fields[MAX_FIELDS];
    size_t field_count = MAX_FIELDS, method_length, text_length;
    const char *method, *text;
    int minor_version, status;
    int length = responses
        ? phr_parse_response(input + from, to - from, &minor_version, &status, &text, &text_length,
                             fields, &field_count, 0)
        : phr_parse_request(input + from, to - from, &method, &method_length, &text, &text_length,
                            &minor_version, fields, &field_count, 0);
    if (length <= 0) {
        fprintf(stderr, "no complete head at offset %zu\n", from);
        exit(1);
    }
    *total_fields += field_count;
    return (size_t)length;
}

static double now_nanos(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1e9 + now.tv_nsec;
}

static double nanos_per_head(double duration_nanos) {
    size_t next = 0, parsed = 0, fields = 0;
    double start = now_nanos(), elapsed;
    do {
        for (int i = 0; i < HEADS_BETWEEN_CLOCK_READS; i++) {
            parse(starts[next], starts[next + 1], &fields);
            next = next + 1 == head_count ? 0 : next + 1;
        }
        parsed += HEADS_BETWEEN_CLOCK_READS;
        elapsed = now_nanos() - start;
    } while (elapsed < duration_nanos);
    return elapsed / parsed;
}

int main(int argc, char **argv) {
    if (argc != 4) {
        fprintf(stderr, "usage: %s request|response ITERATIONS MILLISECONDS < heads\n", argv[0]);
        return 2;
    }
    responses = strcmp(argv[1], "response") == 0;
    size_t size = fread(input, 1, sizeof input, stdin), fields = 0;
    do {
        starts[head_count + 1] = starts[head_count] + parse(starts[head_count], size, &fields);
        head_count++;
    } while (starts[head_count] < size && head_count < MAX_HEADS);
    printf("%zu %zu\n", head_count, fields);
    for (int i = atoi(argv[2]); i > 0; i--) {
        printf("%f\n", nanos_per_head(atof(argv[3]) * 1e6));
    }
    return 0;
}
