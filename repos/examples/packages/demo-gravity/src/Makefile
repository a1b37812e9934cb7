LIBRARY = libgravity.so
CFLAGS += -O2 -fPIC

all: $(LIBRARY)

libgravity.so: gravity.o
	$(CC) -shared -o $@ $^ -lm

libgravity.a: gravity.o
	$(AR) rcs $@ $^

install: all
	mkdir -p "$(PREFIX)/include" "$(PREFIX)/lib"
	cp gravity.h "$(PREFIX)/include"
	cp $(LIBRARY) "$(PREFIX)/lib"
