/* The floating-point model and firmware against Apple's ROM. */
#include <string.h>

#include "fp_cases.h"

static uint32_t next_field(char **rest)
{
    const char *field = strsep(rest, "\t\n");
    require(field);
    return (uint32_t)strtoul(field, NULL, 16);
}

TEST(the_recorded_results_are_matched)
{
    wf_buffer table = read_whole_file(shared_path("reference/vectors/fp.tsv"));
    wf_cpu *cpu = firmware_cpu();
    wf_random random = {1};
    char *rest = (char *)table.data;
    size_t rows = 0;
    for (strsep(&rest, "\n"); rest && *rest; rows++) {
        wf_fp_op op = WF_FP_OP_COUNT;
        require(wf_fp_find(strsep(&rest, "\t"), &op));
        wf_fp_state model = {.fp1 = next_field(&rest)};
        model.fp2 = next_field(&rest);
        wf_fp_state firmware = model;
        wf_fp result = next_field(&rest);
        bool fits = !next_field(&rest);
        assert_int_equal(wf_fp_run(op, &model), fits);
        assert_int_equal(model.fp1, result);
        assert_int_equal(run_fp_on(cpu, op, &firmware, &random), fits);
        assert_int_equal(firmware.fp1, result);
    }
    assert_int_equal(rows, 600);
    free(cpu);
    wf_buffer_free(&table);
}

TEST(apples_rom_agrees_with_the_model)
{
    wf_cpu *cpu = original_cpu();
    compare_fp_with_model(cpu, case_count(20000));
    free(cpu);
}

TEST_MAIN(cmocka_unit_test(the_recorded_results_are_matched),
          cmocka_unit_test(apples_rom_agrees_with_the_model))
