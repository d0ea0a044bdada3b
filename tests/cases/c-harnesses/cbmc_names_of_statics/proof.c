int __CPROVER_file_local_queue_c_twice(int);
int __CPROVER_file_local_queue_c_grow(int size) { return size + 1; }

int main(void) { __CPROVER_assert(__CPROVER_file_local_queue_c_twice(2) == 6, "the stub is called"); }
