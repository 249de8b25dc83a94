/* SteinLib, PACE, TSPLIB and CVRPLIB files. */
#include "support/reading.h"

#include "core/problem.h"
#include "io/read/reader.h"

#define PATH "SECTION Graph\nNodes 4\nEdges 3\nE 1 2 5\nE 2 3 1.5\nE 3 4 0\nEND\n"
#define PATH_LINKS " | 1-2:5 2-3:1.5 3-4:0"
#define TERMINALS(lines) "SECTION Terminals\n" lines "END\n"

static void steiner_trees_and_forests(void **state) {
    (void)state;
    assert_reads_as(
        "33D32945 STP File\r\nSection Comment\r\nName \"x\"\r\nEnd\r\n" PATH TERMINALS(
            "Terminals 4\nT 2\nT 1\nT 4\nT 4\n") "SECTION Tree Decomposition\nb 1 2\nEND\nEOF\n",
        "", "1-1 2+2 3 4-1" PATH_LINKS);
    assert_reads_as(PATH TERMINALS("Terminals 6\nTP 1 2\nTP 3 4\nTP 1 4\n"), "",
                    "1+5 2-1 3+2 4-6" PATH_LINKS);
    assert_reads_as(PATH TERMINALS("TP 1 2\nRoot 4\nT 3\n") "SECTION Coordinates\nDD 1 0 0\nDD 2 1 "
                                                            "0\nDD 3 2 0\nDD 4 3 1\nEND\n",
                    "", "1(0,0)+1 2(1,0)-1 3(2,0)-2 4(3,1)+2" PATH_LINKS);
}

static void pairs_fill_64_bits_and_no_more(void **state) {
    (void)state;
    char pairs[1000] = "", text[1200];
    for (int i = 0; i < 63; i++)
        text_append(pairs, sizeof pairs, "TP 1 4\n");
    snprintf(text, sizeof text, PATH TERMINALS("%s"), pairs);
    assert_reads_as(text, "", "1+9223372036854775807 2 3 4-9223372036854775807" PATH_LINKS);
    snprintf(text, sizeof text, PATH TERMINALS("%sTP 2 3\n"), pairs);
    assert_refused(text, "", "sites:72: more than 63 pairs");
}

static double cost_by_rule(const char *rule, const char *first, const char *second) {
    char text[300];
    snprintf(text, sizeof text,
             "DIMENSION: 2\nEDGE_WEIGHT_TYPE : %s\nNODE_COORD_SECTION\n1 %s\n02 %s\n", rule, first,
             second);
    gp2p_instance *instance = read_text(text, "");
    Problem problem;
    assert_true(problem_from_instance(&problem, instance));
    double cost = problem_cost(&problem, 0, 1);
    problem_free(&problem);
    gp2p_instance_free(instance);
    return cost;
}

static void distance_rules(void **state) {
    (void)state;
    assert_true(cost_by_rule("EUC_2D", "0 0", "10 10") == 14);
    assert_true(cost_by_rule("CEIL_2D", "0 0", "10 10") == 15);
    assert_true(cost_by_rule("EUC_3D", "0 0 0", "10 10 10") == 17);
    assert_true(cost_by_rule("ATT", "0 0", "10 10") == 5);
    /* 1°30' of latitude are 166.99 km, and the rule adds 1 and rounds down. */
    assert_true(cost_by_rule("GEO", "-0.30 100", "1.00 100") == 167);
}

static void every_matrix_layout_gives_the_same_graph(void **state) {
    (void)state;
    static const char *const layouts[][2] = {
        {"FULL_MATRIX", "0 12 13 14 12 0 23 24\n13 23 0 34 14 24 34 0"},
        {"UPPER_ROW", "12 13 14 23 24 34"},
        {"LOWER_COL", "12 13 14 23 24 34"},
        {"LOWER_ROW", "12 13 23 14 24 34"},
        {"UPPER_COL", "12 13 23 14 24 34"},
        {"UPPER_DIAG_ROW", "0 12 13 14 0 23 24 0 34 0"},
        {"LOWER_DIAG_COL", "0 12 13 14 0 23 24 0 34 0"},
        {"LOWER_DIAG_ROW", "0 12 0 13 23 0 14 24 34 0"},
        {"UPPER_DIAG_COL", "0 12 0 13 23 0 14 24 34 0"}};
    for (int i = 0; i < COUNT_OF(layouts); i++) {
        char text[300];
        snprintf(text, sizeof text,
                 "DIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: %s\n"
                 "EDGE_WEIGHT_SECTION\n%s\nEOF\n",
                 layouts[i][0], layouts[i][1]);
        gp2p_instance *instance = read_text(text, "");
        assert_int_equal(instance->links.count, 6);
        for (const ListedLink *link = instance->links.at; link < instance->links.at + 6; link++)
            assert_true(link->cost == 10 * (link->from + 1) + link->to + 1);
        gp2p_instance_free(instance);
    }
}

#define POINTS "DIMENSION : 3\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 1 0\n3 2 0\n"
#define MATRIX                                                                                     \
    "DIMENSION : 2\nEDGE_WEIGHT_TYPE : EXPLICIT\nEDGE_WEIGHT_FORMAT : "                            \
    "FULL_MATRIX\nEDGE_WEIGHT_SECTION\n"

static void depots_supply_the_other_nodes(void **state) {
    (void)state;
    assert_reads_as(POINTS, "", "1(0,0)+inf 2(1,0)-1 3(2,0)-1");
    assert_reads_as(POINTS, "demand=0 supply-at=*=1 demand-at=2=3", "1(0,0)+1 2(1,0)+1-3 3(2,0)+1");
    assert_reads_as(POINTS "DEMAND_SECTION\n1 7\n2 0\n3 8\nDEPOT_SECTION\n\t2\n\t-1\nEOF\n",
                    "supply=20", "1(0,0)-7 2(1,0)+20 3(2,0)-8");
}

static void faults(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"SECTION Graph\nNodes 1000000000000\n", "sites:2: the number of nodes"},
        {"SECTION Graph\nNodes 40000000\n", "sites:2: the file is too short"},
        {"\x1B[1;32mSECTION\x1B[m\x1B[K Graph\nNodes \x1B[1m2\nE 1 3 1\n", "sites:3: the node '3'"},
        {"SECTION Graph\nNodes 2\nE 1 3 1\n", "sites:3: the node '3'"},
        {"SECTION Graph\nNodes 2\nE 1 2 -1\n", "sites:3: negative cost"},
        {"SECTION Graph\nNodes 2\nE 1 2\n", "sites:3: the cost is missing"},
        {"SECTION Graph\nNodes 2\nA 1 2 1\n", "sites:3: directed arcs"},
        {"SECTION Graph\nNodes 2\nE 1 2 1\n", "has no END"},
        {"SECTION Graph\nNodes 2\nEdges 2\nE 1 2 1\nEND\n", "2 edges are declared, but 1"},
        {PATH, "no terminals"},
        {PATH TERMINALS("Terminals 3\nT 1\nT 2\n"), "3 terminals are declared, but 2"},
        {"SECTION Comment\nProblem \"Prize-Collecting\"\nEND\n" PATH TERMINALS("TP 1 2\n"),
         "prizes need a root"},
        {"DIMENSION : 1000000000000\nNODE_COORD_SECTION\n", "sites:1: the DIMENSION"},
        {"DIMENSION : 40000000\nNODE_COORD_SECTION\n", "sites:1: the file is too short"},
        {"EDGE_WEIGHT_TYPE : MAN_2D\nNODE_COORD_SECTION\n",
         "sites:1: the distance rule 'MAN_2D' is not supported"},
        {POINTS "3 5 5\n", "sites:7: duplicate node 3"},
        {POINTS "DEMAND_SECTION\n1 0\nEOF\n", "ends after 1 of 3 nodes"},
        {MATRIX "0 1\n2 0\n", "sites:6: the matrix is not symmetric"},
        {MATRIX "0 1 1\n", "has 3 weights, but 2 nodes need 4"}};
    for (int i = 0; i < COUNT_OF(cases); i++)
        assert_refused(cases[i][0], "", cases[i][1]);
    assert_refused(POINTS, "links=sites", "a whole instance");
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(steiner_trees_and_forests),
                                       cmocka_unit_test(pairs_fill_64_bits_and_no_more),
                                       cmocka_unit_test(distance_rules),
                                       cmocka_unit_test(every_matrix_layout_gives_the_same_graph),
                                       cmocka_unit_test(depots_supply_the_other_nodes),
                                       cmocka_unit_test(faults)};
    return cmocka_run_group_tests(tests, workbench_enter, workbench_leave);
}
