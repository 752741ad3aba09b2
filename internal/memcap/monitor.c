// Under ulimit, an allocation can fail before Watch sees anything, or before main. The Go runtime then
// writes a trace of all goroutines to descriptor 2 and exits, and nothing can recover from that. So
// descriptor 2 leads to a second process, the monitor, which prints one line in place of such a trace.
// This is in C since it must be ready before the runtime starts.

#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "monitor.h"

int terminal = -1;
static pid_t monitor;

static const char *crashes[] = {"runtime: ", "runtime/cgo: ", "fatal error: ", "terminate called", "SIGSEGV: ", NULL};
// The collector's queue does not test its allocation, and so crashes in tryDrain.
static const char *causes[] = {"out of memory", "cannot allocate memory", "pthread_create failed", "failed to create new OS thread", "failed to reserve", "bad_alloc", "malloc failed", "(*spanQueue).tryDrain", NULL};

static int startsCrash(const char *line) {
	for (const char **start = crashes; *start; start++)
		if (strncmp(line, *start, strlen(*start)) == 0) return 1;
	return 0;
}

static int lacksMemory(const char *text) {
	for (const char **cause = causes; *cause; cause++)
		if (strstr(text, *cause)) return 1;
	return 0;
}

static void complain(char flag, rlim_t limit) {
	dprintf(STDERR_FILENO, "deltatank: out of memory: ulimit -%c allows %llu MB. Allow more, or lower --memory\n", flag, (unsigned long long)limit / 1000000);
}

// relay copies all but a crash for lack of memory, whose first lines name the cause.
static void relay(FILE *from, char flag, rlim_t limit) {
	static char text[4096];
	while (fgets(text, sizeof text / 2, from)) {
		if (startsCrash(text)) {
			size_t length = strlen(text);
			text[length + fread(text + length, 1, sizeof text - length - 1, from)] = 0;
			if (lacksMemory(text)) {
				complain(flag, limit);
				while (fgetc(from) != EOF) continue;
				return;
			}
		}
		fputs(text, stderr);
	}
}

__attribute__((constructor)) static void startMonitor(void) {
	struct rlimit space, data;
	if (getrlimit(RLIMIT_AS, &space) != 0 || getrlimit(RLIMIT_DATA, &data) != 0) return;
	const rlim_t limit = space.rlim_cur < data.rlim_cur ? space.rlim_cur : data.rlim_cur;
	const char flag = limit == space.rlim_cur ? 'v' : 'd';
	if (limit < 64000000) complain(flag, limit), _exit(2); // the runtime would die without a word
	int ends[2];
	if (limit == RLIM_INFINITY || pipe(ends) != 0) return;
#ifdef __GLIBC__
	mallopt(M_ARENA_MAX, 1); // or each thread reserves 64 MB of addresses
#endif
	if ((monitor = fork()) == 0) {
		signal(SIGINT, SIG_IGN), signal(SIGTERM, SIG_IGN), signal(SIGHUP, SIG_IGN);
		close(ends[1]), close(STDIN_FILENO), close(STDOUT_FILENO);
		FILE *from = fdopen(ends[0], "r");
		if (from) relay(from, flag, limit);
		_exit(0);
	}
	if (monitor > 0 && (terminal = fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, 3)) >= 0) dup2(ends[1], STDERR_FILENO);
	close(ends[0]), close(ends[1]);
}

void endMonitor(void) {
	if (dup2(terminal, STDERR_FILENO) >= 0) waitpid(monitor, NULL, 0);
}
