_Noreturn void stop(int status);

int main(void) { stop(0); }
