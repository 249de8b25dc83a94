/* Atomic files: written without a name, or under a temporary one, and renamed once whole. */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/text.h"
#include "gp2p/write.h"

#define MOST_SYMLINKS 40
#define MOST_NAME_ATTEMPTS 1000

struct gp2p_file {
    FILE *stream;
    bool in_place;
    char name[PATH_MAX];      /* for messages */
    char target[PATH_MAX];    /* the path, with symbolic links followed */
    char temporary[PATH_MAX]; /* empty while the file has no name */
    char handle[32];          /* the path in /proc of a file that was opened without a name */
    char buffer[1 << 16];
};

static gp2p_status failure(const char *name, int cause, gp2p_error *error) {
    char text[128];
    return FAIL(error, cause == ENOMEM ? GP2P_ERROR_MEMORY : GP2P_ERROR_OUTPUT,
                "cannot write %s: %s", name, strerror_r(cause, text, sizeof text));
}

/* The length of the path's folder, with its last slash. */
static int folder_length(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? (int)(slash - path) + 1 : 0;
}

/* Whether renaming over this path would destroy something that is not an ordinary file. */
static bool is_special(const char *path) {
    struct stat found;
    return strcmp(path, "/dev/stdout") == 0 || strcmp(path, "/dev/stderr") == 0 ||
           strncmp(path, "/dev/fd/", 8) == 0 ||
           (stat(path, &found) == 0 && !S_ISREG(found.st_mode) && !S_ISDIR(found.st_mode));
}

/* The functions that return an int give 0 or an errno value. */
static int find_target(gp2p_file *file, const char *path) {
    if (text_format(file->target, PATH_MAX, "%s", path) >= PATH_MAX)
        return ENAMETOOLONG;
    for (int hops = 0; hops < MOST_SYMLINKS; hops++) {
        char next[PATH_MAX];
        int length = (int)readlink(file->target, next, sizeof next);
        if (length < 0)
            return errno == EINVAL || (errno == ENOENT && *path) ? 0 : errno;
        int kept = next[0] == '/' ? 0 : folder_length(file->target);
        if (text_format(file->target + kept, PATH_MAX - kept, "%.*s", length, next) >=
            PATH_MAX - kept)
            return ENAMETOOLONG;
    }
    return ELOOP;
}

/* Opens a file that a kill leaves no trace of, where the system has such files. */
static int open_unnamed(gp2p_file *file) {
    char folder[PATH_MAX];
    text_format(folder, sizeof folder, "%.*s.", folder_length(file->target), file->target);
    int descriptor = open(folder, O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
    if (descriptor < 0)
        return -1;
    text_format(file->handle, sizeof file->handle, "/proc/self/fd/%d", descriptor);
    if (access(file->handle, F_OK) == 0)
        return descriptor;
    file->handle[0] = '\0';
    close(descriptor);
    return -1;
}

/* Takes a free name beside the target, for the unnamed file or else for a new one. Returns what
 * linkat or open did. */
static int take_temporary_name(gp2p_file *file) {
    for (int attempt = 0; attempt < MOST_NAME_ATTEMPTS; attempt++) {
        text_format(file->temporary, PATH_MAX, "%.*s.gp2p-%d-%d.tmp", folder_length(file->target),
                    file->target, (int)getpid(), attempt);
        int result =
            file->handle[0]
                ? linkat(AT_FDCWD, file->handle, AT_FDCWD, file->temporary, AT_SYMLINK_FOLLOW)
                : open(file->temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (result >= 0)
            return result;
        if (errno != EEXIST)
            break;
    }
    file->temporary[0] = '\0';
    return -1;
}

static int open_beside_target(gp2p_file *file) {
    struct stat earlier;
    bool replaces = stat(file->target, &earlier) == 0;
    if (replaces && S_ISDIR(earlier.st_mode))
        return EISDIR;
    if (replaces && access(file->target, W_OK) != 0)
        return errno;
    int descriptor = open_unnamed(file);
    if (descriptor < 0)
        descriptor = take_temporary_name(file);
    if (descriptor < 0)
        return errno;
    if (replaces)
        fchmod(descriptor, earlier.st_mode & 0777); /* some file systems have no modes */
    file->stream = fdopen(descriptor, "w");
    if (!file->stream) {
        close(descriptor);
        return ENOMEM;
    }
    setvbuf(file->stream, file->buffer, _IOFBF, sizeof file->buffer);
    return 0;
}

static int open_file(gp2p_file *file, const char *path) {
    bool standard = strcmp(path, "-") == 0;
    text_format(file->name, sizeof file->name, "%s", standard ? "standard output" : path);
    file->in_place = standard || is_special(path);
    if (file->in_place) {
        file->stream = standard ? stdout : fopen(path, "ae");
        return file->stream ? 0 : errno;
    }
    int cause = find_target(file, path);
    return cause ? cause : open_beside_target(file);
}

gp2p_status gp2p_file_create(const char *path, gp2p_file **file, gp2p_error *error) {
    *file = NULL;
    if (!path)
        return FAIL(error, GP2P_ERROR_USAGE, "an output needs a path");
    gp2p_file *created = calloc(1, sizeof *created);
    if (!created)
        return FAIL_MEMORY(error);
    int cause = open_file(created, path);
    if (cause) {
        gp2p_file_discard(created);
        return failure(path, cause, error);
    }
    *file = created;
    return GP2P_OK;
}

FILE *gp2p_file_stream(gp2p_file *file) {
    return file->stream;
}

static int put_in_place(gp2p_file *file) {
    if (fflush(file->stream) != 0 || ferror(file->stream))
        return errno ? errno : EIO;
    if (file->in_place)
        return 0;
    if ((fsync(fileno(file->stream)) != 0 && errno != EINVAL) ||
        (file->handle[0] && take_temporary_name(file) < 0) ||
        rename(file->temporary, file->target) != 0)
        return errno;
    file->temporary[0] = '\0';
    return 0;
}

gp2p_status gp2p_file_commit(gp2p_file *file, gp2p_error *error) {
    int cause = put_in_place(file);
    gp2p_status status = cause ? failure(file->name, cause, error) : GP2P_OK;
    gp2p_file_discard(file);
    return status;
}

void gp2p_file_discard(gp2p_file *file) {
    if (!file)
        return;
    if (file->stream && file->stream != stdout)
        fclose(file->stream);
    if (file->temporary[0])
        unlink(file->temporary);
    free(file);
}

gp2p_status gp2p_file_probe(const char *path, gp2p_error *error) {
    /* Opening a pipe would wait for its reader, and closing it would end the reader's input. */
    if (path && is_special(path))
        return access(path, W_OK) == 0 ? GP2P_OK : failure(path, errno, error);
    gp2p_file *file = NULL;
    gp2p_status status = gp2p_file_create(path, &file, error);
    gp2p_file_discard(file);
    return status;
}
