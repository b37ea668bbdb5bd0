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
        assert_int_equal(run_fp_at(cpu, wf_fp_routine_of(op)->address, &firmware, &random), fits);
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

/* The notes document the package's parts as well, and what each leaves in the registers. */
TEST(the_parts_of_the_package_match_too)
{
    static const struct {
        uint16_t address;
        const char *registers;
    } PARTS[] = {
        {0xF425, "AXYC"}, {0xF432, "AXC"}, {0xF437, "AXC"}, {0xF441, "AXC"},
        {0xF451, "XYC"},  {0xF455, "XYC"}, {0xF463, "XYC"}, {0xF468, ""},
        {0xF46E, ""},     {0xF47D, "XYC"}, {0xF480, "XYC"}, {0xF484, "XYC"},
        {0xF48C, ""},     {0xF4A4, "XYC"}, {0xF4B2, ""},    {0xF640, "Y"},
    };
    wf_cpu *original = original_cpu();
    wf_cpu *ours = firmware_cpu();
    wf_random random = {case_seed()};
    for (size_t i = 0; i < case_count(200) * WF_COUNT(PARTS); i++) {
        const char *registers = PARTS[i % WF_COUNT(PARTS)].registers;
        uint16_t address = PARTS[i % WF_COUNT(PARTS)].address;
        wf_fp_state expected = random_fp_state(&random);
        wf_fp_state found = expected;
        wf_random same = random;
        bool fits = run_fp_at(original, address, &expected, &random);
        assert_int_equal(run_fp_at(ours, address, &found, &same), fits);
        assert_memory_equal(&found, &expected, sizeof found);
        if (fits && ((strchr(registers, 'A') && ours->a != original->a) ||
                     (strchr(registers, 'X') && ours->x != original->x) ||
                     (strchr(registers, 'Y') && ours->y != original->y) ||
                     (strchr(registers, 'C') && (ours->p ^ original->p) & WF_FLAG_CARRY))) {
            fail_msg("$%04X leaves one of %s different in case %zu", address, registers, i);
        }
    }
    free(original);
    free(ours);
}

TEST_MAIN(cmocka_unit_test(the_parts_of_the_package_match_too),
          cmocka_unit_test(the_recorded_results_are_matched),
          cmocka_unit_test(apples_rom_agrees_with_the_model))
