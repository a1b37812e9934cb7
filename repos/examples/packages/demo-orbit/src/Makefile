CXXFLAGS += -O2

orbit: orbit.cpp

check: orbit
	./orbit

install: orbit
	mkdir -p "$(PREFIX)/bin"
	cp orbit "$(PREFIX)/bin"
