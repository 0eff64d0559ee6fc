/* The rate at which one core does nothing but multiply and add. Prints one line of JSON. */
#include <stdio.h>
#include <time.h>

#if defined(__AVX512F__)
#define LANES 8
#elif defined(__AVX__)
#define LANES 4
#else
#define LANES 2
#endif
#define CHAINS 12
#define ROUNDS 20000000L

typedef double vector __attribute__((vector_size(8 * LANES)));

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + 1e-9 * time.tv_nsec;
}

int main(int count, char **words) {
    vector sums[CHAINS], factor = (vector){0} + 0.999 / count;
    double best = 1e9, total = 0;
    for (int chain = 0; chain < CHAINS; chain++) sums[chain] = factor * (double)chain;
    for (int repeat = 0; repeat < 10; repeat++) {
        double start = now();
        for (long round = 0; round < ROUNDS; round++)
            for (int chain = 0; chain < CHAINS; chain++) sums[chain] = sums[chain] * factor + factor;
        double seconds = now() - start;
        best = seconds < best ? seconds : best;
    }
    for (int chain = 0; chain < CHAINS; chain++) total += sums[chain][0];
    printf("{\"flops\": %g, \"total\": %g}\n", 2.0 * LANES * CHAINS * ROUNDS / best, total);
}
