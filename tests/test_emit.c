/* Numbers and text as the writers emit them. */
#include "support/testing.h"

#include <float.h>
#include <string.h>

#include "base/emit.h"
#include "base/random.h"

static char buffer[1024];
static FILE *out;

static int open_buffer(void **state) {
    (void)state;
    out = fmemopen(buffer, sizeof buffer, "w");
    return out ? 0 : -1;
}

static int close_buffer(void **state) {
    (void)state;
    return fclose(out);
}

/* What was emitted since the last call. */
static const char *emitted(void) {
    fputc('\0', out);
    fflush(out);
    rewind(out);
    return buffer;
}

/* The C library's rounding to the fewest digits that read back. */
static int fewest_digits(double value) {
    char text[32];
    for (int digits = 1;; digits++) {
        snprintf(text, sizeof text, "%.*e", digits - 1, value);
        if (strtod(text, NULL) == value)
            return digits;
    }
}

static void assert_shortest(double value) {
    emit_real(out, value);
    const char *text = emitted();
    assert_true(strtod(text, NULL) == value);
    int digits = 0;
    for (const char *c = text + strspn(text, "-0."); *c && *c != 'e'; c++)
        digits += *c != '.';
    if (value != floor(value))
        assert_in_range(digits, 1, fewest_digits(value));
}

static void reals_are_short_and_read_back(void **state) {
    (void)state;
    Random random = random_new(1, 0);
    for (int i = 0; i < 4000; i++) {
        double full = random_real(&random) + 0x1p-32 * random_real(&random);
        assert_shortest(ldexp(i % 2 ? full : -full, random_below(&random, 110) - 45));
        assert_shortest(random_below(&random, 1000000) / pow(10, random_below(&random, 12)));
    }
    for (int power = -40; power < 70; power++) {
        assert_shortest(ldexp(1, power));
        assert_shortest(nextafter(ldexp(1, power), 0));
        assert_shortest(nextafter(ldexp(1, power), INFINITY));
    }
    static const struct {
        double value;
        const char *text;
    } known[] = {{0.1 + 0.2, "0.30000000000000004"},
                 {-0.0, "0"},
                 {-1250.5, "-1250.5"},
                 {1e100, "1e+100"},
                 {DBL_MAX, "1.7976931348623157e+308"},
                 {INFINITY, "null"}};
    for (int i = 0; i < COUNT_OF(known); i++) {
        emit_real(out, known[i].value);
        assert_string_equal(emitted(), known[i].text);
    }
}

static void amounts_are_exact_at_every_scale(void **state) {
    (void)state;
    static const int64_t amounts[] = {0, 1, -1, 1200, 123456789, INT64_MAX, INT64_MIN};
    gp2p_instance *instance = random_instance((Recipe){.sites = 2}, 1);
    for (int decimals = -45; decimals <= 45; decimals++) {
        gp2p_instance_set_decimals(instance, decimals, NULL);
        for (int i = 0; i < COUNT_OF(amounts); i++) {
            char expected[340];
            gp2p_instance_format_amount(instance, amounts[i], expected, sizeof expected);
            emit_amount(out, instance, amounts[i]);
            assert_string_equal(emitted(), expected);
        }
    }
    gp2p_instance_free(instance);
}

static void json_strings_are_always_valid(void **state) {
    (void)state;
    emit_json_string(out, "a\"\\\n\x01ü€😀");
    assert_string_equal(emitted(), "\"a\\\"\\\\\\u000a\\u0001ü€😀\"");
    emit_json_string(out, "\xFF \xED\xA0\x80 \xC3");
    assert_string_equal(emitted(), "\"\\ufffd \\ufffd\\ufffd\\ufffd \\ufffd\"");
}

static void csv_fields_are_no_formulas(void **state) {
    (void)state;
    static const char *const fields[][2] = {
        {"=1+1", "'=1+1"}, {"'=1", "''=1"}, {"@x", "'@x"},          {"+49", "'+49"},
        {"-1-1", "'-1-1"}, {"-17", "-17"},  {"'s-Hage", "'s-Hage"}, {"a=b", "a=b"}};
    for (int i = 0; i < COUNT_OF(fields); i++) {
        emit_csv_field(out, fields[i][0]);
        assert_string_equal(emitted(), fields[i][1]);
        assert_string_equal(csv_field_unguard(fields[i][1]), fields[i][0]);
    }
    emit_csv_field(out, " =a,\"b\"");
    assert_string_equal(emitted(), "\"' =a,\"\"b\"\"\"");
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(reals_are_short_and_read_back),
                                       cmocka_unit_test(amounts_are_exact_at_every_scale),
                                       cmocka_unit_test(json_strings_are_always_valid),
                                       cmocka_unit_test(csv_fields_are_no_formulas)};
    return cmocka_run_group_tests(tests, open_buffer, close_buffer);
}
