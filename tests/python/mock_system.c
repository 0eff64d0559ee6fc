/* Preloaded by test_hosts.py, to stand in for systems that the tests do not run on.
 *
 * MOCK_MOUNT=nfs  flock is a byte-range lock on the whole file, as flock(2) says of NFS.
 * MOCK_MOUNT=smb  Also, an exclusive one makes I/O through any other descriptor fail, as it says of SMB.
 * MOCK_ROOT=DIR   The files that describe control groups are read from below DIR.
 * MOCK_PID=N      Every process has this number, as those on different machines may. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#define REAL(name) ((__typeof__(&name))dlsym(RTLD_NEXT, #name))

int flock(int file, int operation) {
    if (!getenv("MOCK_MOUNT")) return REAL(flock)(file, operation);
    struct flock whole = {.l_type = operation & LOCK_UN ? F_UNLCK : operation & LOCK_EX ? F_WRLCK : F_RDLCK};
    return fcntl(file, operation & LOCK_NB ? F_OFD_SETLK : F_OFD_SETLKW, &whole);
}

static int is_barred(int file) {
    const char *mount = getenv("MOCK_MOUNT");
    struct flock first = {.l_type = F_RDLCK, .l_len = 1};
    if (!mount || strcmp(mount, "smb") || fcntl(file, F_OFD_GETLK, &first) || first.l_type == F_UNLCK) return 0;
    errno = EACCES;
    return 1;
}

ssize_t write(int file, const void *bytes, size_t count) {
    return is_barred(file) ? -1 : REAL(write)(file, bytes, count);
}

ssize_t pwrite64(int file, const void *bytes, size_t count, off64_t start) {
    return is_barred(file) ? -1 : REAL(pwrite64)(file, bytes, count, start);
}

int open64(const char *path, int flags, ...) {
    va_list rest;
    va_start(rest, flags);
    int mode = flags & O_CREAT ? va_arg(rest, int) : 0;
    va_end(rest);
    char moved[4096];
    const char *root = getenv("MOCK_ROOT");
    if (root && (strstr(path, "/sys/fs/cgroup") == path || !strcmp(path, "/proc/self/cgroup") ||
                 !strcmp(path, "/proc/self/mountinfo") || !strcmp(path, "/proc/meminfo"))) {
        snprintf(moved, sizeof moved, "%s%s", root, path);
        path = moved;
    }
    return REAL(open64)(path, flags, mode);
}

pid_t getpid(void) {
    return getenv("MOCK_PID") ? atoi(getenv("MOCK_PID")) : REAL(getpid)();
}
