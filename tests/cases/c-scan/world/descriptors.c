// gillie scan
// expect closes_twice failed double-free
// expect closes_argument_twice failed double-free
// expect closes_both ok
// expect hands_back ok
// expect keeps_in_struct ok
// expect through_stream ok
// expect closes_under_stream failed double-free
// expect lost_when_bind_fails ok leak
// expect loses_one_end ok leak
// expect redirects ok
#include <fcntl.h>
#include <stdio.h>
#include <sys/socket.h>
#include <unistd.h>

void closes_twice(void)
{
    int file = open("log", O_RDONLY);
    if (file < 0)
        return;
    close(file);
    close(file); //~ double-free
}

void closes_argument_twice(int file)
{
    if (file < 0)
        return;
    close(file);
    close(file); //~ double-free
}

void closes_both(int one, int other)
{
    close(one);
    close(other);
}

int hands_back(void) { return open("log", O_RDONLY); }

struct link {
    int socket;
};

void keeps_in_struct(struct link *link) { link->socket = socket(AF_INET, SOCK_STREAM, 0); }

void through_stream(void)
{
    int file = open("log", O_RDONLY);
    if (file < 0)
        return;
    FILE *stream = fdopen(file, "r");
    if (stream)
        fclose(stream);
    else
        close(file);
}

void closes_under_stream(void)
{
    int file = open("log", O_RDONLY);
    FILE *stream = file < 0 ? NULL : fdopen(file, "r");
    if (!stream)
        _exit(1);
    fclose(stream);
    close(file); //~ double-free
}

int lost_when_bind_fails(const struct sockaddr *address)
{
    int server = socket(AF_INET, SOCK_STREAM, 0);
    if (server < 0 || bind(server, address, sizeof *address) != 0)
        return -1;
    return server;
}

int loses_one_end(void)
{
    int ends[2];
    return pipe(ends) == 0 ? ends[0] : -1;
}

void redirects(void)
{
    int file = open("log", O_WRONLY);
    if (file < 0)
        return;
    dup2(file, 1);
    close(file);
}
