/* GeoJSON, reference systems, roads and existing lines. */
#include "support/reading.h"

#include "base/random.h"
#include "io/read/reader.h"

#define FEATURE(properties, type, coordinates)                                                     \
    "{\"type\":\"Feature\",\"properties\":{" properties "},\"geometry\":{\"type\":\"" type         \
    "\",\"coordinates\":" coordinates "}}"
#define COLLECTION(features) "{\"type\":\"FeatureCollection\",\"features\":[\n" features "]}"
#define IN_SYSTEM(name, features)                                                                  \
    "{\"features\":[" features "],\"crs\":{\"properties\":{\"name\":\"" name "\"}}}"
#define WELL FEATURE("\"name\":\"w\",\"supply\":0.30", "Point", "[7,50,120]")
#define FARM                                                                                       \
    FEATURE("\"demand\":\"0.1\",\"tags\":{\"name\":[1]},\"name\":\"f\"", "MultiPoint", "[[8,51]]")
#define TRACK FEATURE("", "LineString", "[[7,50],[8,51]]")

static double optimum(const char *text, const char *settings) {
    gp2p_instance *instance = read_text(text, settings);
    gp2p_solution *solution = solve_with(instance, "algorithm=exact epsilon=0 threads=1");
    double cost = gp2p_solution_cost(solution);
    gp2p_solution_free(solution);
    gp2p_instance_free(instance);
    return cost;
}

static void geojson(void **state) {
    (void)state;
    static const char *const forms[] = {COLLECTION(WELL "," FARM), WELL "\n" FARM "\n",
                                        "[" WELL "," FARM "]", COLLECTION(WELL "," TRACK "," FARM),
                                        IN_SYSTEM("urn:ogc:def:crs:OGC:1.3:CRS84", WELL "," FARM)};
    for (int i = 0; i < COUNT_OF(forms); i++)
        assert_reads_as(forms[i], "", "w(7,50)+0.3 f(8,51)-0.1");
    static const char *const faults[][2] = {
        {COLLECTION(WELL ",\n{\"properties\":{},\"geometry\":null}"),
         "sites:3: feature 2: the site has no geometry"},
        {COLLECTION(TRACK), "lines go to --links"},
        {COLLECTION(FEATURE("", "Point", "[7]")), "sites:2: a position has only one coordinate"},
        {COLLECTION(FEATURE("", "Point", "[7,NaN]")), "sites:2: not valid JSON"},
        {COLLECTION(FEATURE("\"demand\":[1]", "Point", "[7,5]")), "is not a number"},
        {COLLECTION(FEATURE("\"demand\":1", "Point", "[5e5,55e5]")), "--crs EPSG:25832"},
        {IN_SYSTEM("EPSG:0", WELL), "no known reference system"},
        {"{\"features\":[" WELL, "is the file complete?"},
        {"{\"cost\":1}", "not GeoJSON"}};

    for (int i = 0; i < COUNT_OF(faults); i++)
        assert_refused(faults[i][0], "", faults[i][1]);
}

static void the_earth_is_round(void **state) {
    (void)state;
    /* A degree of the equator, and of a meridian at the pole. */
    assert_true(fabs(optimum("lon,lat,charge\n179.5,0,1\n-179.5,0,-1\n", "") - 111319.49) < 0.01);
    assert_true(fabs(optimum("lon,lat,charge\n10,89.5,1\n-170,89.5,-1\n", "") - 111693.95) < 0.1);
    put_file("roads", "wkt\n\"LINESTRING (179 0, -179 0)\"\n");
    assert_true(fabs(optimum("lon,lat,charge\n179.5,0,1\n-179.5,0.001,-1\n", "links=roads") -
                     (111319.49 + 110.57)) < 0.1);
    assert_refused("id,lon,lat,charge\na,35,139,0\n", "",
                   "sites:2: the latitude 139 is impossible; are");
}

static void reference_systems(void **state) {
    (void)state;
    /* UTM zone 32 has its false origin at 9° east on the equator. */
    put_file("well", "id,lat,lon,supply\nw,0,9,1\n");
    static const char metres[] = "id,x,y,demand\nf,500300,400,1\n";
    assert_close(optimum(metres, "crs=32632 supplies=well"), 500);
    gp2p_instance *instance = read_text(metres, "crs=EPSG:32632 supplies=well");
    assert_string_equal(gp2p_instance_crs(instance), "EPSG:32632");
    assert_string_equal(gp2p_instance_cost_unit(instance), "m");
    gp2p_instance_free(instance);
    assert_true(fabs(optimum(metres, "crs=32632 supplies=well to-crs=4326") - 500 / 0.9996) < 1e-3);
    assert_refused(metres, "supplies=well", "name their system");
    assert_refused(metres, "crs=EPSG:99999", "--crs: 'EPSG:99999' is no known");

    static const char degrees[] = "x,y,charge\n7.125,50.73,1\n7.31,50.94,-1\n";
    assert_warns(degrees, "", "look like degrees");
    assert_warns(degrees, "crs=none", NULL);
    assert_warns(degrees, "crs=4326", NULL);
    assert_warns("x,y,charge\n0,8399738,-1\n", "crs=3857",
                 "Web Mercator distorts lengths, here by a factor of 2.00");
    assert_warns(metres, "crs=32632 supply=1", NULL);
}

#define ENDS "id,x,y,charge\ns,0,0,1\nd,10,13,-1\n"

static void roads_split_where_they_meet(void **state) {
    (void)state;
    put_file("roads", "wkt\n\"LINESTRING (0 0, 4 0, 8 0)\"\n\"LINESTRING (4 0, 4 10, 20 10)\"\n");
    assert_reads_as(
        ENDS, "links=roads",
        "s(0,0)+1 d(10,13)-1 junction-1(4,0) junction-2(8,0) junction-3(20,10) junction-4(10,10) | "
        "s-junction-1:4 junction-1-junction-2:4 junction-1-junction-4:16 junction-4-junction-3:10 "
        "d-junction-4:3");
    gp2p_instance *instance = read_text(ENDS, "links=roads");
    assert_int_equal(instance->links.at[2].bend_count, 1);
    assert_memory_equal(instance->bends.at, ((double[]){4, 10}), 2 * sizeof(double));
    gp2p_instance_free(instance);
    assert_refused(ENDS, "links=roads join-limit=2", "site 'd' is 3 from the nearest road");

    put_file("roads",
             "wkt,cost\n\"LINESTRING (0 0, 8 0)\",8\n\"LINESTRING (4 0, 4 10, 20 10)\",52\n");
    assert_close(optimum(ENDS, "links=roads"), 4 + 2 * (16 + 3));
}

static void gaps_are_located_and_snapped(void **state) {
    (void)state;
    put_file("roads", "wkt\n\"LINESTRING (0 0, 8 0)\"\n\"LINESTRING (4 1.5, 4 10, 20 10)\"\n");
    assert_warns(ENDS, "links=roads",
                 "the roads to 'd' lack supply: a gap of 1.5, from (4, 1.5) to (4, 0)");
    assert_warns(ENDS, "links=roads", "--snap 1.6");
    assert_close(optimum(ENDS, "links=roads snap=1.6"), 4 + 16 + 3);
    /* Lines that only cross are a bridge. */
    put_file("roads", "wkt\n\"LINESTRING (0 0, 8 0)\"\n\"LINESTRING (4 -5, 4 10, 20 10)\"\n");
    assert_warns(ENDS, "links=roads", "lack supply");
}

static void existing_lines(void **state) {
    (void)state;
    put_file("built", "wkt\n\"LINESTRING (0 0, 0 10, 30 10)\"\n");
    assert_close(optimum(ENDS, "existing=built"), 3);
    put_file("built", "wkt,existing\n\"LINESTRING (5 5, 6 6)\",1\n");
    assert_reads_as(ENDS, "links=built",
                    "s(0,0)+1 d(10,13)-1 junction-1(5,5) junction-2(6,6) | junction-1=junction-2");
    put_file("built", "wkt\n\"LINESTRING (0 0, 4 0, 4 6)\"\n");
    put_file("roads", "wkt\n\"LINESTRING (0 0, 4 0, 4 10, 20 10)\"\n");
    assert_close(optimum(ENDS, "links=roads existing=built joins=1"), 4 + 6 + 3);
    assert_close(optimum(ENDS, "links=roads existing=built"), hypot(6, 7));
}

static void named_lines_keep_their_course(void **state) {
    (void)state;
    put_file("pipes", "from,to,wkt\ns,d,\"LINESTRING (10 13, 10 5, 0 5, 0 0)\"\n");
    gp2p_instance *instance = read_text(ENDS, "links=pipes");
    assert_int_equal(instance->links.count, 1);
    assert_true(instance->links.at[0].cost == 23 && instance->links.at[0].bend_count == 2);
    assert_memory_equal(instance->bends.at, ((double[]){0, 5, 10, 5}), 4 * sizeof(double));
    gp2p_instance_free(instance);
}

static double distance_to_segment(const double *p, const double *s) {
    double dx = s[2] - s[0], dy = s[3] - s[1];
    double t = fmax(0, fmin(1, ((p[0] - s[0]) * dx + (p[1] - s[1]) * dy) / (dx * dx + dy * dy)));
    return hypot(s[0] + t * dx - p[0], s[1] + t * dy - p[1]);
}

/* The links hold the whole length of the roads, and each site's least distance to one. */
static void joins_match_brute_force(void **state) {
    (void)state;
    enum {
        COUNT = 30
    };
    for (uint64_t seed = 0, draws = 0; seed < 20; seed++) {
        char sites[2000] = "x,y,charge\n", roads[4000] = "wkt\n";
        double segments[COUNT][4], expected = 0, total = 0;
        for (int i = 0; i < COUNT; i++) {
            double *s = segments[i];
            for (int k = 0; k < 4; k++)
                s[k] = (k < 2 ? 0 : s[k - 2] + 1) +
                       (double)(random_mix(seed, draws++) % (k < 2 || i < 3 ? 9000 : 300));
            text_append(roads, sizeof roads, "\"LINESTRING (%g %g, %g %g)\"\n", s[0], s[1], s[2],
                        s[3]);
            expected += hypot(s[2] - s[0], s[3] - s[1]);
        }
        for (int i = 0; i < COUNT; i++, draws += 2) {
            double at[] = {(double)(random_mix(seed, draws) % 12000),
                           (double)(random_mix(seed, draws + 1) % 12000)};
            double least = INFINITY;
            for (int k = 0; k < COUNT; k++)
                least = fmin(least, distance_to_segment(at, segments[k]));
            text_append(sites, sizeof sites, "%g,%g,0\n", at[0], at[1]);
            expected += least;
        }
        put_file("roads", roads);
        gp2p_instance *instance = read_text(sites, "links=roads snap=0");
        for (int link = 0; link < instance->links.count; link++)
            total += instance->links.at[link].cost;
        gp2p_instance_free(instance);
        assert_true(fabs(total - expected) < 0.01);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(geojson),
                                       cmocka_unit_test(the_earth_is_round),
                                       cmocka_unit_test(reference_systems),
                                       cmocka_unit_test(roads_split_where_they_meet),
                                       cmocka_unit_test(gaps_are_located_and_snapped),
                                       cmocka_unit_test(existing_lines),
                                       cmocka_unit_test(named_lines_keep_their_course),
                                       cmocka_unit_test(joins_match_brute_force)};
    return cmocka_run_group_tests(tests, workbench_enter, workbench_leave);
}
