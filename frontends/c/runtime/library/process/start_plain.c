int __gillie_main(int argc, char **argv);
void exit(int);

void __gillie_start_plain(void) {
    exit(__gillie_main(0, (char **)0));
}
