/* Delimited files: the forms that spreadsheets save, numbers, amounts, and what is refused. */
#include "support/reading.h"

#include <string.h>

#include "base/random.h"
#include "io/read/reader.h"

#define HEADER "id,x,y,charge\n"

static void spreadsheet_forms_give_the_clean_result(void **state) {
    (void)state;
    static const char *const forms[] = {
        HEADER "Köln,1200.5,0,2500\n007,3,-4,-1.25\n",
        "\xEF\xBB\xBFid,x,y,charge\r\nKöln,1200.5,0,2500\r\n007,3,-4,-1.25",
        "id,x,y,charge\rK\xF6ln,1200.5,0,2500\r007,3,-4,-1.25\r\x1A",
        "ID;X;Y;Charge\nKöln;1.200,5;0;2.500,0\n007;3;-4;-1,25\n;;;\n",
        "\x1B[1mid,x,y,charge\x1B[0m\nKöln,1200.5,0,2500\n007,3,-4,\x1B[31m-1.25\x1B[0m\n",
        "sep=|\nid|x|y|charge\nKöln|1'200.5|0|2 500\n=\"007\"|3|−4|(1.25)\n",
        "id\tx\ty\tcharge\nKöln\t1.2005e3\t0\t25E2\n\n007\t3\t4-\t-125e-2\n",
        "# id x y charge\nKöln  1200.5 0 2500\n# a remark\n007 3 -4 -1.25\n",
        "\"id\", \"x\", \"y\", \"charge\"\n\"Köln\", \"1,200.5\",0,2500,\n 007 ,3,-4,-1.25,\n",
        "Supply and demand, by site\nExported,2024\n\n" HEADER
        "Köln,1200.5,0,2500\n007,3,-4,-1.25\n",
        "Notes,\"Load\n(kW)\",Capacity [kW],Northing,Easting,Name\n\"a, "
        "\"\"b\"\"\",,2500,0,1200.5,Köln\n"
        ",1.25,-,-4,3,007\n",
        HEADER ",m,m,[kW]\nKöln,1200.5,0,2500\n007,3,-4,-1.25\nTotal,,,2498.75\n",
        "id,x,y,type,capacity\nKöln,1200.5,0,Plant,2500\n007,3,-4,Consumer,1.25\n",
        "id,x,y,supply_kw,demand_w\nKöln,1200.5,0,2500,0\n007,3,-4,0,1250\n",
        "```csv\nid,WKT,charge\nKöln,POINT (1200.5 0),2500\n007,\"POLYGON ((2 -5,4 -5,4 -3,2 -3,2 "
        "-5))\",-1.25\n```\n",
    };
    for (int i = 0; i < COUNT_OF(forms); i++)
        assert_reads_as(forms[i], "", "Köln(1200.5,0)+2500 007(3,-4)-1.25");
}

static void encodings(void **state) {
    (void)state;
    static const char narrow[] = HEADER "\xE9,1,2,-3\n";
    for (int form = 0; form < 4; form++) {
        bool big_endian = form & 1, marked = form & 2;
        FILE *file = fopen("sites", "wb");
        assert_non_null(file);
        fputs(!marked ? "" : big_endian ? "\xFE\xFF" : "\xFF\xFE", file);
        for (const char *c = narrow; *c; c++)
            fwrite((char[]){0, *c, 0} + !big_endian, 1, 2, file);
        fclose(file);
        assert_reads_as(NULL, "", "é(1,2)-3");
    }
    assert_warns(narrow, "", "line 2 is not UTF-8");
    assert_reads_as(narrow, "encoding=CP1251", "й(1,2)-3");
    assert_reads_as(HEADER "é,1,2,-3\n\xE8\x81,0,0,0\n", "", "é(1,2)-3 è\xC2\x81(0,0)");
    assert_refused(narrow, "encoding=ASCII", "sites:2: the text is not valid ASCII");
    assert_refused(narrow, "encoding=klingon", "no encoding 'klingon'");
}

static void an_open_decimal_mark_is_never_guessed_silently(void **state) {
    (void)state;
    static const char open[] = "id;x;y;charge\na;1;2;-1.500\n";
    assert_refused(open, "",
                   "sites:2: '-1.500' in column 'charge' could have decimals or thousands");
    assert_reads_as(open, "decimal=comma", "a(1,2)-1500");
    assert_reads_as(open, "decimal=point", "a(1,2)-1.5");
    assert_reads_as("id;x;y;charge\na;1,5;2;-1,500\n", "", "a(1.5,2)-1.5");
    assert_warns("id;x;y;charge\na;1,5;2;-1.500\n", "", "read as thousands");
    assert_refused("id;x;y;charge\na;1,5;2;1\nb;1.5;2;1\n", "",
                   "sites:3: '1.5' in column 'x' has a decimal point");
}

static void reals_round_as_strtod_does(void **state) {
    (void)state;
    for (uint64_t i = 0; i < 30000; i++) {
        uint64_t bits = random_mix(1, i);
        char text[64];
        double value = 0;
        /* A third are halfway between two doubles, or next to that. */
        uint64_t digits = i % 3 ? bits >> (i % 40) : ((bits >> 1 & ~(uint64_t)1023) | 512) + i % 2;
        snprintf(text, sizeof text, "%llue%d", (unsigned long long)digits,
                 i % 3 ? (int)(i % 61) - 30 : 0);
        assert_true(number_real(text, '.', &value) && value == strtod(text, NULL));
    }
}

static void amounts_keep_their_digits(void **state) {
    (void)state;
    gp2p_instance *instance = read_text("id,x,charge\na,0,0.3\nb,1,-0.1\nc,2,-0.20\n", "");
    assert_int_equal(instance->decimals, 1);
    assert_int_equal(instance->total_supply, 3);
    assert_int_equal(instance->total_demand, 3);
    gp2p_instance_free(instance);
    assert_reads_as("id,x,charge\na,0,9223372036854775807\nb,1,-9007199254740993\n", "",
                    "a(0)+9223372036854775807 b(1)-9007199254740993");
    static const char wide[] = "id,x,charge\na,0,1e17\nb,1,0.19\nc,2,-0.11\nd,3,-1e-999\n";
    assert_reads_as(wide, "", "a(0)+100000000000000000 b(1)+0.2 c(2)-0.1 d(3)");
    assert_warns(wide, "", "3 amounts were rounded");
    assert_reads_as("id,x,supply,demand\na,0,Unlimited,1\nb,1,,2\n", "", "a(0)+inf-1 b(1)-2");
}

static void columns_and_amounts_by_option(void **state) {
    (void)state;
    static const char odd[] = "Key,E,N,Households,capacity\np1,1,2,30,7\nq,3,4,50,0\n";
    assert_reads_as(odd, "id-column=key x-column=E y-column=N demand-column=households",
                    "p1(1,2)+7-30 q(3,4)-50");
    assert_reads_as(odd, "axis-column=N axis-column=E supply-column=none demand=2.5",
                    "1(2,1)-2.5 2(4,3)-2.5");
    assert_reads_as(odd,
                    "id-column=Key x-column=E demand-column=Households junction-at=p? supply-at=p1",
                    "p1(1)+inf q(3)-50");
    assert_reads_as(odd, "id-column=Key x-column=E supply=1 demand-at=q=2", "p1(1)+1 q(3)+1-2");
    assert_refused(odd, "x-column=E demand-column=People", "no column 'People' among 'Key', 'E'");
    assert_refused(odd, "x-column=E demand=Households", "--demand-column");
    assert_refused(odd, "x-column=E supply-at=z*", "no site has an id like 'z*'");
    assert_refused("id,x,load,consumption\na,1,2,3\n", "", "choose with --demand-column");
    assert_reads_as("id,x1,x2,x3,x4,charge\n'=a,1,2,3,4,0\n", "", "=a(1,2,3,4)");
}

static void several_files(void **state) {
    (void)state;
    put_file("plants.csv", "id,x,y\n0,0,0\n");
    put_file("homes.csv", "id,x,y,kw\n0,1,0,4\n1,2,0,5\n");
    put_file("forks.csv", "id,x,y,load\n0,1,1,99\n");
    put_file("pipes.csv",
             "from_node,to_node,length,existing\nplants-0,forks-0,2,0\nforks-0,homes-0,,1\n"
             "homes-0,1,3,0\n");
#define FILES "supplies=plants.csv demands=homes.csv junctions=forks.csv "
#define SITES "plants-0(0,0)+inf homes-0(1,0)-4 homes-1(2,0)-5 forks-0(1,1) |"
    assert_reads_as(NULL,
                    FILES "supply=unlimited links=pipes.csv existing=pipes.csv cost-per-length=10",
                    SITES " plants-0-forks-0:20 forks-0=homes-0 homes-0-homes-1:30");
    assert_reads_as(NULL, FILES "supply=unlimited existing=pipes.csv", SITES " forks-0=homes-0");
    assert_warns(NULL, FILES "supply=9 existing=pipes.csv", "marks only 1 of 3 rows as built");
    assert_refused(NULL, FILES, "plants.csv:1: no column of supplies");
    put_file("pipes.csv", "from,to,cost,flow,existing,component\nplants-0,1,2,5,false,0\n");
    assert_reads_as(NULL, FILES "supply=unlimited existing=pipes.csv", SITES " plants-0=homes-1");
    put_file("pipes.csv", "from,to\n0,1\n");
    assert_refused(NULL, FILES "supply=9 links=pipes.csv",
                   "pipes.csv:2: several files have the id '0'");

    static const char buses[] = "Bus ID,MW Load,lat,lng\n101,10.5,33,-113\n102,0,34,-114\n";
    put_file("units.csv", "Gen ID,Bus ID,PMax MW\n1,102,20\n2,102.0,0.25\n");
    assert_reads_as(buses, "amounts=units.csv", "101(-113,33)-10.5 102(-114,34)+20.25");
    put_file("units.csv", "Bus ID,PMax MW\n103,20\n");
    assert_refused(buses, "amounts=units.csv", "units.csv:2: unknown id '103'");
}

static void links(void **state) {
    (void)state;
    put_file("ab", "from,to,cost\na,b,0\na,b,2.5\nb,b,1\n");
    assert_reads_as("id,charge\na,1\nb,-1\nc,0\n", "links=ab", "a+1 b-1 c | a-b:0 a-b:2.5 b-b:1");
    put_file("ab", "from,to,euros\na,b,7\n");
    static const char pair[] = HEADER "a,0,0,1\nb,3,4,-1\n";
    assert_reads_as(pair, "links=ab", "a(0,0)+1 b(3,4)-1 | a-b:5");
    assert_warns(pair, "links=ab", "no column of costs");
    assert_reads_as(pair, "links=ab cost-column=euros", "a(0,0)+1 b(3,4)-1 | a-b:7");
    static const char *const faults[][2] = {
        {"from,to,cost\na,b,-1\n", "ab:2: negative cost"},
        {"from,to,cost\na,b,1\na,z,1\n", "ab:3: unknown id 'z'"},
        {"from,to,cost\na,b,nan\n", "ab:2: 'nan' in column 'cost' is not a finite"},
        {"from,to,existing\na,b,maybe\n", "ab:2: 'maybe'"},
        {"one,other\na,b\n", "ab:1: no column for an end"}};
    for (int i = 0; i < COUNT_OF(faults); i++) {
        put_file("ab", faults[i][0]);
        assert_refused(pair, "links=ab", faults[i][1]);
    }
}

static void bad_input_names_file_line_and_cause(void **state) {
    (void)state;
    static const char *const faults[][2] = {
        {"", "sites:1: the file is empty"},
        {HEADER, "sites:1: there are no sites"},
        {"a,0,0,1\nb,1,1,-1\n", "needs a header row"},
        {HEADER "a,NaN,0,1\n", "sites:2: 'NaN' in column 'x' is not a finite number"},
        {HEADER "a,0,1e999,1\n", "sites:2: '1e999' in column 'y' overflows"},
        {HEADER "a,0,,1\n", "sites:2: column 'y' is empty"},
        {HEADER "a,0,0,0x10\n", "sites:2: '0x10' in column 'charge' is not a number"},
        {HEADER "a,0,0,9223372036854775807\nb,0,0,1\n", "sites:3: the total supply overflows"},
        {HEADER "a,0,0,-1e30\n", "sites:2: the total demand overflows"},
        {HEADER "a,0,0,1\n\"x\ny\",0,0,0\na,1,1,1\n", "sites:5: duplicate id 'a', first at line 2"},
        {HEADER ",0,0,1\n", "sites:2: the id in column 'id' is empty"},
        {HEADER "a,0,0,1\nb,0,0\n", "sites:3: the row has 3 fields, but the header has 4"},
        {HEADER "a,0,0,1\nb,0,5,0,\n", "sites:3: the row has 5 fields"},
        {HEADER "a,0,0,1\n\"b,0,0,1\nc,0,0,1\n", "sites:3: a quote is never closed"},
        {HEADER "\"a,0,0,1\n\"b,0,0,1\n", "sites:2: text follows a closing quote"},
        {"id,x,y,demand\na,0,0,-1\n", "sites:2: negative demand"},
        {"id,x,x,charge\na,0,0,1\n", "sites:1: two columns are called 'x'"},
        {"id,x1,x3,charge\na,0,0,1\n", "2 is missing"},
        {"id,x,y\na,0,0\n", "no column of amounts"},
        {"id,charge\na,0\n", "no column of coordinates"},
        {"id,wkt,charge\na,POINT (1),0\n", "sites:2: 'POINT (1)' is not a point"},
        {"\x1F\x8B\x08", "compressed"}};
    for (int i = 0; i < COUNT_OF(faults); i++)
        assert_refused(faults[i][0], "", faults[i][1]);
    assert_refused(HEADER "a,0,0,0\n", "links=nowhere", "nowhere: cannot read");
}

static void doubts_are_warnings(void **state) {
    (void)state;
    assert_warns(HEADER "a,0.25,0.75,1\nb,0.9,0.1,-1\n", "", NULL);
    assert_warns(HEADER "a,0,0,1\nb,1,1,\nc,2,2,-1\n", "", "counts as 0 in 1 row, first at line 3");
    assert_warns("id,x,y,supply\na,0,0,1\n", "", "no site has a demand");
    assert_warns("id,x,y,demand\na,0,0,1\n", "", "no site has a supply; give one with");
    assert_warns("x,y,type,load\n0,0,plant,5\n1,1,barn,1\n", "", "not read as roles, since 'barn'");
    assert_warns("x [km],y_m,charge\n0,0,1\n1,1,-1\n", "",
                 "'y_m' is in m but other lengths are in km");
    assert_warns("x [m],y_m,charge\n0,0,1\n1,1,-1\n", "", NULL);
    assert_warns("lon,lat,charge\n9,50,1\n0,0,-1\n", "", "both 0 in 1 row, first at line 3");
    assert_warns("lon,lat,charge\n1,1,1\n0,0,-1\n", "", NULL);
    static const char pair[] = "id,lon,lat,charge\na,9,50,1\nb,9,51,-1\n";
    put_file("km", "from,to,length_km\na,b,120\n");
    put_file("m", "from,to,Length [m]\na,b,120000\n");
    put_file("bare", "from,to\na,b\n");
    assert_warns(pair, "links=km links=m", "is in m but other lengths are in km");
    assert_warns(pair, "links=km links=bare", "cost their length in m, and others");
    assert_warns(pair, "links=m links=bare", NULL);
    put_file("rate", "from,to,Cost [EUR/m],length\na,b,9,120\n");
    assert_warns(pair, "links=rate", "looks like a price per length");
    assert_warns(pair, "links=rate cost-column=length", NULL);
    assert_warns("x,supply [m3/h],demand [l/s]\n0,1,1\n", "",
                 "in l/s but other amounts are in m3/h");
    assert_warns("x,supply (kWh/d),demand (kWh/a)\n0,1,1\n", "", "compared as they stand");
    assert_warns("x,supply [MWh / a],demand [kWh/a]\n0,1,1\n", "", NULL);
    assert_warns("x,supply (2030),demand (peak)\n0,1,1\n", "", NULL);
    assert_warns(pair, "snap=3", "--snap is not used");
    assert_warns(pair, "links=m join-limit=3", "--join-limit is not used");
    assert_warns("id,x,up,charge\na,0,0,-1\n", "", "lie on a line");
    assert_warns("name,x,y,charge\nA,0,0,1\nA,1,1,-1\n", "", "numbered by row");
    assert_warns("id,x,supply_kw,demand_kwh\na,0,1,1\n", "", "compared as they stand");
    assert_reads_as(HEADER "a,1,1,-1\nb,1,1,-1\nTotal,5,5,9\n", "",
                    "a(1,1)-1 b(1,1)-1 Total(5,5)+9");
}

static void refuse_repeated(const char *start, char filler, size_t count, const char *phrase) {
    size_t length = strlen(start);
    char *text = test_calloc(length + count + 1, 1);
    memset(stpcpy(text, start), filler, count);
    assert_refused(text, "", phrase);
    test_free(text);
}

static void limits(void **state) {
    (void)state;
    refuse_repeated(HEADER, 'a', MAX_LINE_BYTES + 1, "sites:2: the line is longer than the limit");
    refuse_repeated(HEADER, ',', MAX_COLUMNS, "sites:2: more than the limit of 16384 columns");
    refuse_repeated("x,y,charge,id\n0,0,0,", 'a', MAX_ID_BYTES + 1,
                    "the id is longer than the limit");
    refuse_repeated("{\"a\":", '[', MAX_NESTING, "nested deeper than the limit");
    refuse_repeated("charge,wkt\n0,POINT ", '(', 100000, "is not a point");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(spreadsheet_forms_give_the_clean_result),
        cmocka_unit_test(encodings),
        cmocka_unit_test(an_open_decimal_mark_is_never_guessed_silently),
        cmocka_unit_test(reals_round_as_strtod_does),
        cmocka_unit_test(amounts_keep_their_digits),
        cmocka_unit_test(columns_and_amounts_by_option),
        cmocka_unit_test(several_files),
        cmocka_unit_test(links),
        cmocka_unit_test(bad_input_names_file_line_and_cause),
        cmocka_unit_test(doubts_are_warnings),
        cmocka_unit_test(limits)};
    return cmocka_run_group_tests(tests, workbench_enter, workbench_leave);
}
