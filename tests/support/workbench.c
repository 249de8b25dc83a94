#include "support/workbench.h"

#include <dirent.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "support/testing.h"

static char folder[] = P_tmpdir "/gp2p-test-XXXXXX";

int workbench_enter(void **state) {
    (void)state;
    return mkdtemp(folder) ? chdir(folder) : -1;
}

int workbench_leave(void **state) {
    (void)state;
    DIR *listing = opendir(folder);
    if (!listing)
        return -1;
    for (const struct dirent *entry; (entry = readdir(listing));)
        unlinkat(dirfd(listing), entry->d_name, 0);
    closedir(listing);
    return rmdir(folder);
}

void put_file(const char *path, const char *text) {
    FILE *file = fopen(path, "w");
    if (!file || fputs(text, file) < 0 || fclose(file) != 0)
        abort();
}

char *get_file(const char *path) {
    char *text = NULL;
    size_t size = 0;
    FILE *file = fopen(path, "r");
    if (!file || getdelim(&text, &size, '\0', file) < 0)
        abort();
    fclose(file);
    return text;
}

gp2p_status set_options(gp2p_options *options, const char *settings, gp2p_error *error) {
    char words[512], *rest = NULL;
    gp2p_status status = options ? GP2P_OK : FAIL_MEMORY(error);
    snprintf(words, sizeof words, "%s", settings);
    for (char *name = strtok_r(words, " ", &rest); name && !status;
         name = strtok_r(NULL, " ", &rest)) {
        char *value = strchr(name, '=');
        if (value)
            *value++ = '\0';
        status = gp2p_options_set(options, name, value, error);
    }
    return status;
}

gp2p_status try_generate(const char *settings, gp2p_instance **instance, gp2p_error *error) {
    *instance = NULL;
    gp2p_options *options = gp2p_generate_options_new();
    gp2p_status status = set_options(options, settings, error);
    if (!status)
        status = gp2p_generate(options, instance, error);
    gp2p_options_free(options);
    return status;
}

gp2p_instance *generate_with(const char *format, ...) {
    char settings[512];
    va_list arguments;
    va_start(arguments, format);
    text_vformat(settings, sizeof settings, format, arguments);
    va_end(arguments);
    gp2p_instance *instance = NULL;
    gp2p_error error;
    if (try_generate(settings, &instance, &error))
        fail_msg("generating with '%s' failed: %s", settings, error.message);
    return instance;
}

gp2p_instance *sites_at(gp2p_metric metric, const double (*rows)[3], int count) {
    gp2p_instance *instance = NULL;
    assert_int_equal(gp2p_instance_new(metric, 2, &instance, NULL), GP2P_OK);
    for (int i = 0; i < count; i++)
        assert_int_equal(gp2p_instance_add_site(instance, NULL, rows[i],
                                                (int64_t)fmax(rows[i][2], 0),
                                                (int64_t)fmax(-rows[i][2], 0), NULL),
                         GP2P_OK);
    return instance;
}
