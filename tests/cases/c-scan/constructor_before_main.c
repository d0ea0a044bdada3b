// gillie scan
// expect prepare ok
// expect main ok
// A constructor may have changed a global before `main` starts.
int total, *counter;

__attribute__((constructor)) static void prepare(void) { counter = &total; }

int main(void) { return *counter; }
