#include "support/testing.h"

#include <string.h>

#include "base/random.h"
#include "core/solution_data.h"
#include "io/trace_file.h"
#include "support/workbench.h"

#define REQUEST "family=few-demands sites=10 demands=2"

static gp2p_instance *write_trace(const char *request) {
    gp2p_instance *instance = generate_with("%s", request);
    gp2p_solution *solution =
        solve_with(instance, "algorithm=fpt record-trace effort=0.01 threads=1");
    assert_true(solution->trace.steps.count >= 4);
    assert_int_equal(gp2p_trace_write(instance, solution, "trace.json", NULL), GP2P_OK);
    gp2p_solution_free(solution);
    return instance;
}

static void a_trace_survives_the_round_trip(void **state) {
    (void)state;
    gp2p_instance *instance = write_trace(REQUEST " dimension=3");
    gp2p_solution *solution = NULL;
    assert_int_equal(gp2p_trace_read(instance, "trace.json", &solution, NULL), GP2P_OK);
    assert_int_equal(gp2p_trace_write(instance, solution, "again.json", NULL), GP2P_OK);
    char *first = get_file("trace.json"), *second = get_file("again.json");
    assert_non_null(strstr(first, "\"used_portals\""));
    assert_string_equal(first, second);
    free(first);
    free(second);
    gp2p_solution_free(solution);
    gp2p_instance_free(instance);
}

static void assert_refused(const gp2p_instance *instance, gp2p_status status, const char *phrase) {
    gp2p_solution *solution = NULL;
    gp2p_error error;
    assert_int_equal(gp2p_trace_read(instance, "trace.json", &solution, &error), status);
    assert_null(solution);
    if (!strstr(error.message, phrase) || !strstr(error.message, "trace.json"))
        fail_msg("'%s' does not say '%s'", error.message, phrase);
}

static void other_instances_and_files_are_told_apart(void **state) {
    (void)state;
    gp2p_instance *instance = write_trace(REQUEST);
    gp2p_instance *reseeded = generate_with(REQUEST " seed=2"), *larger = generate_with("sites=11");
    assert_refused(reseeded, GP2P_ERROR_INPUT, "another instance");
    assert_refused(larger, GP2P_ERROR_INPUT, "10 sites instead of 11");
    char *text = get_file("trace.json");
    text[strlen(text) - 9] = '\0';
    put_file("trace.json", text);
    assert_refused(instance, GP2P_ERROR_INPUT, "not valid JSON");
    strstr(text, "\"format_version\": 1")[18] = '7';
    put_file("trace.json", text);
    assert_refused(instance, GP2P_ERROR_INPUT, "format_version 7");
    static const char *const strangers[] = {"", "from,to\n", "[1]", "{}", "{\"links\": []}"};
    for (int i = 0; i < COUNT_OF(strangers); i++) {
        put_file("trace.json", strangers[i]);
        assert_refused(instance, GP2P_ERROR_USAGE, "not a trace");
    }
    free(text);
    gp2p_instance_free(instance);
    gp2p_instance_free(reseeded);
    gp2p_instance_free(larger);
}

/* Stored traces stay readable only while the fingerprint stays what it is. */
static void the_fingerprint_is_fixed_and_ignores_trailing_zeros(void **state) {
    (void)state;
    static const char *const tables[] = {"id,x,y,charge\na,0,0.5,2\nb,3,4,-1.5\n",
                                         "id,x,y,charge\nc,0,0.50,2.000\nd,3,4,-1.500\n"};
    for (int i = 0; i < COUNT_OF(tables); i++) {
        gp2p_instance *instance = NULL;
        char fingerprint[FINGERPRINT_SIZE];
        put_file("sites.csv", tables[i]);
        assert_int_equal(gp2p_instance_read("sites.csv", NULL, &instance, NULL), GP2P_OK);
        instance_fingerprint(instance, fingerprint);
        assert_string_equal(fingerprint, "99308e33e59bd3ec");
        gp2p_instance_free(instance);
    }
}

static void count_shape(void *count, const gp2p_shape *shape) {
    *(int *)count += isfinite(shape->points[0]);
}

static void draw_every_step(const gp2p_instance *instance, const gp2p_solution *solution) {
    gp2p_scene *scene = NULL;
    assert_int_equal(gp2p_scene_new(instance, solution, NULL, &scene, NULL), GP2P_OK);
    for (int step = 0; step <= solution->trace.steps.count; step++) {
        int shapes = 0;
        assert_int_equal(gp2p_scene_set(scene, "step", step, NULL), GP2P_OK);
        assert_int_equal(gp2p_scene_draw(scene, count_shape, &shapes, NULL), GP2P_OK);
        assert_true(shapes > 10);
    }
    gp2p_scene_free(scene);
}

static void a_damaged_trace_is_refused_or_can_be_drawn(void **state) {
    (void)state;
    static const char bytes[] = "0123456789-e,,[]{}\"";
    gp2p_instance *instance = write_trace(REQUEST);
    char *text = get_file("trace.json");
    Random random = random_new(1, 0);
    int refused = 0, rounds = 250;
    for (int round = 0; round < rounds; round++) {
        char *at = text + random_below(&random, (int)strlen(text)), was = *at;
        *at = bytes[random_below(&random, sizeof bytes - 1)];
        put_file("trace.json", text);
        *at = was;
        gp2p_solution *solution = NULL;
        refused += gp2p_trace_read(instance, "trace.json", &solution, NULL) != GP2P_OK;
        if (solution)
            draw_every_step(instance, solution);
        gp2p_solution_free(solution);
    }
    assert_in_range(refused, 20, rounds - 20);
    free(text);
    gp2p_instance_free(instance);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_trace_survives_the_round_trip),
        cmocka_unit_test(other_instances_and_files_are_told_apart),
        cmocka_unit_test(the_fingerprint_is_fixed_and_ignores_trailing_zeros),
        cmocka_unit_test(a_damaged_trace_is_refused_or_can_be_drawn)};
    return cmocka_run_group_tests(tests, workbench_enter, workbench_leave);
}
