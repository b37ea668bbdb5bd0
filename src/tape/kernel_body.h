/* The kernels of tape/dsp.h for one instruction set. kernels.c includes this once for each, having
 * defined NAMED(), TARGET and LANES. */

typedef float NAMED(floats) __attribute__((vector_size(4 * LANES), aligned(4), may_alias));
typedef int32_t NAMED(masks) __attribute__((vector_size(4 * LANES)));

TARGET static void NAMED(filter)(const float *in, const float *taps, size_t tap_count, float *out,
                                 size_t count)
{
    enum { SUMS = 8, STRIDE = SUMS * LANES }; /* enough sums in flight to hide the adder's delay */
    size_t i = 0;
    for (; i + STRIDE <= count; i += STRIDE) {
        NAMED(floats) *stored = (NAMED(floats) *)(out + i);
        NAMED(floats) sums[SUMS];
        _Pragma("GCC unroll 8") for (int k = 0; k < SUMS; k++)
        {
            sums[k] = stored[k];
        }
        for (size_t j = 0; j < tap_count; j++) {
            const NAMED(floats) *samples = (const NAMED(floats) *)(in + i + j);
            _Pragma("GCC unroll 8") for (int k = 0; k < SUMS; k++)
            {
                sums[k] += taps[j] * samples[k];
            }
        }
        _Pragma("GCC unroll 8") for (int k = 0; k < SUMS; k++)
        {
            stored[k] = sums[k];
        }
    }
    for (; i < count; i++) {
        float sum = out[i];
        for (size_t j = 0; j < tap_count; j++) {
            sum += taps[j] * in[i + j];
        }
        out[i] = sum;
    }
}

TARGET static wf_sample_sums NAMED(measure)(const float *samples, size_t count)
{
    enum { VECTORS = MEASURE_LANES / LANES };
    NAMED(floats) power[VECTORS] = {0};
    NAMED(masks) peak[VECTORS] = {0}; /* positive floats order as their bits do */
    NAMED(masks) clipped[VECTORS] = {0};
    size_t i = 0;
    for (; i + MEASURE_LANES <= count; i += MEASURE_LANES) {
        _Pragma("GCC unroll 8") for (int k = 0; k < VECTORS; k++)
        {
            NAMED(floats) value = ((const NAMED(floats) *)(samples + i))[k];
            NAMED(masks) size = (NAMED(masks))value & INT32_MAX;
            NAMED(masks) larger = size > peak[k];
            power[k] += value * value;
            peak[k] = (size & larger) | (peak[k] & ~larger);
            clipped[k] -= (NAMED(floats))size >= FULL_SCALE;
        }
    }
    wf_sample_sums sums = {0};
    for (int lane = 0; lane < MEASURE_LANES; lane++) {
        sums.power += power[lane / LANES][lane % LANES];
        sums.peak = wf_most(sums.peak, ((NAMED(floats))peak[lane / LANES])[lane % LANES]);
        sums.clipped += (float)clipped[lane / LANES][lane % LANES];
    }
    for (; i < count; i++) {
        sums.power += samples[i] * samples[i];
        sums.peak = wf_most(sums.peak, fabsf(samples[i]));
        sums.clipped += fabsf(samples[i]) >= FULL_SCALE ? 1 : 0;
    }
    return sums;
}

static const wf_kernels NAMED(kernels) = {NAMED(filter), NAMED(measure)};

#undef NAMED
#undef TARGET
#undef LANES
