/* Following a solve: the progress line, and signals that stop it. */
#include <math.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

#include "cli/command.h"

#define REFRESH_NANOSECONDS 200000000
/* Wrappers such as timeout send one signal twice, so only a later one counts as a second. */
#define REPEAT_SECONDS 0.5

static const int stop_signals[] = {SIGINT, SIGTERM};

/* Static, because a signal handler has no other way to it. */
static struct {
    gp2p_monitor *monitor;
    _Atomic double stopped_at; /* 0 until a signal comes */
    struct sigaction earlier[2];
    bool drawing;
    pthread_t drawer;
    sem_t finished;
} watch;

double seconds_running(void) {
    static struct timespec start;
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    if (start.tv_sec == 0 && start.tv_nsec == 0)
        start = now;
    return (double)(now.tv_sec - start.tv_sec) + 1e-9 * (double)(now.tv_nsec - start.tv_nsec);
}

/* The first signal asks for the best layout. A second one ends the program. */
static void on_signal(int number) {
    double now = seconds_running();
    if (watch.stopped_at == 0) {
        watch.stopped_at = now;
        gp2p_monitor_stop(watch.monitor);
    } else if (now > watch.stopped_at + REPEAT_SECONDS) {
        signal(number, SIG_DFL);
        raise(number);
    }
}

static void draw_line(void) {
    double cost = gp2p_monitor_cost(watch.monitor), bound = gp2p_monitor_lower_bound(watch.monitor);
    char line[256];
    if (isfinite(cost))
        snprintf(line, sizeof line, "%.1f s  cost %s  bound %s  gap %.2f%%  %s", seconds_running(),
                 figure(cost).text, figure(bound).text,
                 cost > bound ? 100 * (cost - bound) / cost : 0,
                 watch.stopped_at > 0 ? "stopping" : "Ctrl-C keeps the best");
    else
        snprintf(line, sizeof line, "%.1f s  finding a first layout", seconds_running());
    struct winsize size;
    bool sized = ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0;
    fprintf(stderr, "\r%.*s\033[K", (sized ? size.ws_col : 80) - 1, line);
    fflush(stderr);
}

static void *draw_progress(void *unused) {
    for (;;) {
        struct timespec next;
        clock_gettime(CLOCK_REALTIME, &next);
        next.tv_nsec += REFRESH_NANOSECONDS;
        next.tv_sec += next.tv_nsec / 1000000000;
        next.tv_nsec %= 1000000000;
        if (sem_timedwait(&watch.finished, &next) == 0)
            break;
        draw_line();
    }
    fputs("\r\033[K", stderr);
    fflush(stderr);
    return unused;
}

gp2p_monitor *watch_start(const Arguments *arguments) {
    watch.monitor = gp2p_monitor_new();
    if (!watch.monitor)
        return NULL;
    watch.stopped_at = 0;
    struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
    for (int i = 0; i < 2; i++)
        sigaction(stop_signals[i], &action, &watch.earlier[i]);
    const char *terminal = getenv("TERM");
    watch.drawing = !flag_value(arguments, "quiet") && isatty(STDERR_FILENO) &&
                    !(terminal && strcmp(terminal, "dumb") == 0) &&
                    sem_init(&watch.finished, 0, 0) == 0 &&
                    pthread_create(&watch.drawer, NULL, draw_progress, NULL) == 0;
    return watch.monitor;
}

bool watch_finish(void) {
    if (!watch.monitor)
        return false;
    if (watch.drawing) {
        sem_post(&watch.finished);
        pthread_join(watch.drawer, NULL);
        sem_destroy(&watch.finished);
    }
    for (int i = 0; i < 2; i++)
        sigaction(stop_signals[i], &watch.earlier[i], NULL);
    gp2p_monitor_free(watch.monitor);
    watch.monitor = NULL;
    return watch.stopped_at > 0;
}
