#include "base/emit.h"

#include <math.h>
#include <string.h>

#include "base/text.h"

__extension__ typedef unsigned __int128 Wide;

/* Writes digits * 10^-decimals, with up to 40 decimals. */
static void emit_decimal(FILE *out, bool negative, uint64_t digits, int decimals) {
    char text[64], *end = text + sizeof text, *at = end;
    for (; decimals > 0 && digits % 10 == 0; decimals--)
        digits /= 10;
    for (int place = 0; digits > 0 || place <= decimals; place++, digits /= 10) {
        if (place == decimals && place > 0)
            *--at = '.';
        *--at = (char)('0' + digits % 10);
    }
    if (negative)
        *--at = '-';
    fwrite_unlocked(at, 1, (size_t)(end - at), out);
}

void emit_integer(FILE *out, int64_t value) {
    emit_decimal(out, value < 0, value < 0 ? -(uint64_t)value : (uint64_t)value, 0);
}

/* For a magnitude from 10^-9 to 2^52 that is not whole. Scales the interval of numbers that round
 * to it to 18 digits or so, exactly, and drops digits while the interval holds a shorter number. */
static void emit_fraction(FILE *out, double value) {
    int exponent = 0;
    uint64_t mantissa = (uint64_t)(frexp(fabs(value), &exponent) * 0x1p53);
    int decimals = 17 - (int)floor((exponent - 1) * 0.30102999566398120);
    uint64_t fives = 1;
    for (int i = 0; i < decimals; i++)
        fives *= 5;
    int shift = 55 - exponent - decimals;
    Wide exact = (Wide)(4 * mantissa) * fives;
    Wide below = (Wide)fives * (mantissa == (uint64_t)1 << 52 ? 1 : 2);
    uint64_t low = (uint64_t)((exact - below) >> shift); /* the interval is (low, high] */
    uint64_t high = (uint64_t)((exact + (Wide)fives * 2 - 1) >> shift);
    uint64_t digits = (uint64_t)(exact >> shift), dropped = 0;
    for (; low / 10 < high / 10; low /= 10, high /= 10, decimals--) {
        dropped = digits % 10;
        digits /= 10;
    }
    digits += digits <= low || (dropped >= 5 && digits < high);
    emit_decimal(out, value < 0, digits, decimals);
}

void emit_real(FILE *out, double value) {
    if (!isfinite(value)) {
        emit(out, "null");
    } else if (fabs(value) < 0x1p53 && value == (double)(int64_t)value) {
        emit_integer(out, (int64_t)value);
    } else if (fabs(value) >= 1e-9 && fabs(value) < 0x1p52) {
        emit_fraction(out, value);
    } else {
        char text[32];
        double read_back = 0;
        for (int digits = 15; digits <= 17 && read_back != value; digits++) {
            text_format(text, sizeof text, "%.*g", digits, value);
            text_to_double(text, &read_back);
        }
        emit(out, text);
    }
}

void emit_amount(FILE *out, const gp2p_instance *instance, int64_t amount) {
    int decimals = gp2p_instance_decimals(instance);
    if (decimals >= 0 && decimals <= 40) {
        emit_decimal(out, amount < 0, amount < 0 ? -(uint64_t)amount : (uint64_t)amount, decimals);
        return;
    }
    char text[340];
    gp2p_instance_format_amount(instance, amount, text, sizeof text);
    emit(out, text);
}

void emit_json_string(FILE *out, const char *text) {
    const char *end = text + strlen(text), *valid_end = text;
    putc_unlocked('"', out);
    for (const char *c = text; c < end; c++) {
        if (c >= valid_end)
            valid_end = c + utf8_valid_length(c, (size_t)(end - c));
        if (*c == '"' || *c == '\\')
            putc_unlocked('\\', out);
        if (c == valid_end || (unsigned char)*c < ' ')
            fprintf(out, "\\u%04x", c == valid_end ? 0xFFFD : *c);
        else
            putc_unlocked(*c, out);
    }
    putc_unlocked('"', out);
}

/* Whether the text, past any apostrophes and spaces, starts as a formula does. Looking past
 * apostrophes keeps the guard reversible. A negative whole number is no formula. */
static bool needs_guard(const char *text) {
    while (*text == '\'' || *text == ' ')
        text++;
    if (text[0] == '-' && text[1] && !text[1 + strspn(text + 1, "0123456789")])
        return false;
    return *text && strchr("=+-@\t\r\n", *text);
}

void emit_csv_field(FILE *out, const char *text) {
    bool quoted = !*text || *text == ' ' || *text == '#' || strpbrk(text, ",;\"\t\r\n") ||
                  text[strlen(text) - 1] == ' ' || strstr(text, "\u00A0");
    if (quoted)
        putc_unlocked('"', out);
    if (needs_guard(text))
        putc_unlocked('\'', out);
    for (const char *c = text; *c; c++) {
        if (*c == '"')
            putc_unlocked('"', out);
        putc_unlocked(*c, out);
    }
    if (quoted)
        putc_unlocked('"', out);
}

const char *csv_field_unguard(const char *field) {
    return field + (*field == '\'' && needs_guard(field));
}
