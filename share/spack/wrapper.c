/*
 * The compiler wrapper. Builds run it as cc, g++, gfortran, ld and so on; it runs the real tool
 * with the flags that find the package's dependencies. docs/installing.md lists what it reads.
 *
 * It is C, compiled once per store, because a shell needs several milliseconds for a long command
 * line. The installer defines {C,CXX,FC,F77,OTHER}_NAMES, each a string like " cc gcc ".
 */
#define _XOPEN_SOURCE 700
#ifdef __APPLE__
#define _DARWIN_C_SOURCE
#define st_mtim st_mtimespec
#endif
#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

typedef struct { const char **items; size_t count, capacity; } List;

/* Each step does all that the one before it does. */
typedef enum { REPORT, PREPROCESS, COMPILE, LINK } Step;
typedef enum { INCLUDE, LIBRARY, RPATH, SEARCH_KINDS } Search;

typedef struct {
  const char *names, *variable, *language, *flags, *target_flags;
} Compiler;

static const Compiler COMPILERS[] = {
    {C_NAMES, "CC", "c", "CFLAGS", "SPACK_TARGET_ARGS_CC"},
    {CXX_NAMES, "CXX", "cxx", "CXXFLAGS", "SPACK_TARGET_ARGS_CXX"},
    {FC_NAMES, "FC", "fortran", "FFLAGS", "SPACK_TARGET_ARGS_FORTRAN"},
    {F77_NAMES, "F77", "fortran", "FFLAGS", "SPACK_TARGET_ARGS_FORTRAN"},
};

/* The word after one of these is a value, whatever it looks like. */
static const char *const TAKE_A_VALUE =
    " -o -x -D -U -l -MF -MT -MQ -include -imacros -idirafter -iquote -isysroot -Xlinker"
    " -Xassembler -Xpreprocessor -Xclang -mllvm ";

static const char *const FOLDER_OPTIONS[] = {"-I", "-isystem", "-iquote", "-idirafter", NULL};
static const char *const PATH_VARIABLES[] = {"CPATH", "C_INCLUDE_PATH", "CPLUS_INCLUDE_PATH", NULL};

/* Search options that would let another copy shadow a dependency, and so must follow it. */
static List foreign[SEARCH_KINDS], system_wide[SEARCH_KINDS];
static List managed_patterns, system_patterns, kept_patterns, replacements;
/* The include folders of the dependencies and the system, which outlast the build. */
static List lasting;
static const Compiler *compiler;
static int is_linker, links, uses_isystem;

static void *checked(void *memory) {
  if (!memory) perror("tspack compiler wrapper"), exit(1);
  return memory;
}

static void push(List *list, const char *item) {
  if (list->count == list->capacity) {
    list->capacity = list->capacity * 2 + 64;
    list->items = checked(realloc(list->items, list->capacity * sizeof *list->items));
  }
  list->items[list->count++] = item;
}

static void push_all(List *list, const char **items, size_t count) {
  while (count-- > 0) push(list, *items++);
}

static char *join(const char *a, const char *b, const char *c) {
  char *text = checked(malloc(strlen(a) + strlen(b) + strlen(c) + 1));
  stpcpy(stpcpy(stpcpy(text, a), b), c);
  return text;
}

static const char *variable(const char *name) {
  const char *value = getenv(name);
  return value ? value : "";
}

/* What follows `prefix` in `text`, or NULL. */
static inline const char *after(const char *text, const char *prefix) {
  while (*prefix) if (*text++ != *prefix++) return NULL;
  return text;
}

static int is_among(const char *word, const char *words) {
  size_t length = strlen(word);
  if (length == 0 || strchr(word, ' ')) return 0;
  for (const char *found = words; (found = strstr(found, word)); found++)
    if (found[-1] == ' ' && found[length] == ' ') return 1;
  return 0;
}

/* Cuts `text`, which may be NULL, into its non-empty items. A backslash protects a space. */
static List cut(char *text, char separator) {
  List list = {0};
  for (char *item = text, *end; item; item = end ? end + 1 : NULL) {
    end = strchr(item, separator);
    for (; separator == ' ' && end && end > item && end[-1] == '\\'; end = strchr(end, ' '))
      memmove(end - 1, end, strlen(end) + 1);
    if (end) *end = '\0';
    if (*item) push(&list, item);
  }
  return list;
}

static List split(const char *name, char separator) {
  return cut(checked(strdup(variable(name))), separator);
}

/*
 * Takes a list of folders out of the environment. It can be long: copying it here, and again for
 * each program that the compiler starts, would cost more than all else that the wrapper does.
 */
static List take_folders(const char *name) {
  List folders = cut(getenv(name), ':');
  unsetenv(name);
  return folders;
}

/* Alternatives as in a shell's `case`: quoted text, with an optional final star. */
static List patterns(const char *name) {
  List list = split(name, '|');
  for (size_t index = 0; index < list.count; index++) {
    char *to = (char *)list.items[index];
    for (const char *from = to; *from; from++) {
      if (*from == '\\' && from[1]) *to++ = *++from;
      else if (*from != '"') *to++ = *from;
    }
    *to = '\0';
  }
  return list;
}

static int matches(const char *text, const List *list) {
  for (size_t index = 0; index < list->count; index++) {
    const char *pattern = list->items[index], *rest = text;
    while (*pattern && *pattern != '*' && *pattern == *rest) pattern++, rest++;
    if (*pattern == '*' || *pattern == *rest) return 1;
  }
  return 0;
}

/* The folder of an rpath option in the linker's own spelling: "" when it is the next word. */
static const char *rpath_folder(const char *option) {
  if (option && after(option, "-R")) return option + 2 + (option[2] == ',');
  const char *rest = option ? after(option + (after(option, "--") != NULL), "-rpath") : NULL;
  if (!rest || !*rest) return rest;
  return (*rest == '=' || *rest == ',') && rest[1] ? rest + 1 : NULL;
}

/* If a search option starts at `word`, gives its kind and folder and returns how many words it has. */
static size_t search_option(const char **word, size_t left, Search *kind, const char **folder) {
  const char *rest;
  if ((rest = after(*word, "-isystem")) && *rest != '-') *kind = INCLUDE, uses_isystem = 1;
  else if ((rest = after(*word, "-I")) && !is_linker) *kind = INCLUDE;
  else if ((rest = after(*word, "-L"))) *kind = LIBRARY;
  else if (is_linker && (rest = rpath_folder(*word))) *kind = RPATH;
  else if ((rest = rpath_folder(after(*word, "-Wl,")))) {
    *kind = RPATH;
    *folder = *rest ? rest : left > 1 ? after(word[1], "-Wl,") : NULL;
    return !*folder || strchr(*folder, ',') ? 0 : *rest ? 1 : 2;
  } else if (left > 1 && !strcmp(*word, "-Xlinker") && (rest = rpath_folder(word[1]))) {
    *kind = RPATH;
    *folder = *rest ? rest : left > 3 && !strcmp(word[2], "-Xlinker") ? word[3] : NULL;
    return !*folder ? 0 : *rest ? 2 : 4;
  } else return 0;
  if (!*rest && left < 2) return 0;
  *folder = *rest ? rest : word[1];
  return *rest ? 1 : 2;
}

/* Gives each rpath in a word such as -Wl,-rpath,/usr/lib,-z,now a word of its own. */
static void push_with_rpaths_apart(List *words, const char *word) {
  const char *options = after(word, "-Wl,");
  if (!options || strstr(word, ",,") || !(strstr(word, "-rpath") || strstr(word, ",-R"))) {
    push(words, word);
    return;
  }
  List parts = cut(checked(strdup(options)), ',');
  for (size_t index = 0, joins = 0; index < parts.count; index++) {
    const char *part = parts.items[index], *folder = rpath_folder(part);
    if (folder && !*folder && index + 1 < parts.count) part = join(part, ",", parts.items[++index]);
    if (joins && !folder) words->items[words->count - 1] = join(words->items[words->count - 1], ",", part);
    else push(words, join("-Wl,", part, ""));
    joins = !folder;
  }
}

/* Applies config:flags:keep_werror. Each rule is "old beginning|new beginning". */
static const char *replaced(const char *word) {
  for (size_t index = 0; index < replacements.count; index++) {
    const char *rule = replacements.items[index], *rest = word;
    while (*rule && *rule != '|' && *rule == *rest) rule++, rest++;
    if (*rule == '|') return matches(word, &kept_patterns) ? word : join(rule + 1, rest, "");
  }
  return word;
}

/* Copies words in their order, but for the search options that must follow the dependencies. */
static void sort_words(List *kept, const char **given, size_t count) {
  List words = {0};
  while (count-- > 0) push_with_rpaths_apart(&words, *given++);
  const char **word = words.items;
  for (size_t length, left = words.count; left > 0; word += length, left -= length) {
    Search kind;
    const char *folder;
    if ((length = search_option(word, left, &kind, &folder))) {
      int is_own = *folder != '/' || matches(folder, &managed_patterns);
      List *others = !is_own && matches(folder, &system_patterns) ? system_wide : foreign;
      push_all(is_own ? kept : &others[kind], word, length);
    } else if (left > 1 && **word == '-' && is_among(*word, TAKE_A_VALUE)) {
      push_all(kept, word, length = 2);
    } else {
      /* Autoconf takes this for a library, in what Intel's ifx prints with -v. */
      if (!(links && after(*word, "-loopopt"))) push(kept, replaced(*word));
      length = 1;
    }
  }
}

static void add_flags(List *flags, const char *kind) {
  List always = split(join("SPACK_ALWAYS_", kind, ""), ' ');
  List from_spec = split(join("SPACK_", kind, ""), ' ');
  sort_words(flags, always.items, always.count);
  sort_words(flags, from_spec.items, from_spec.count);
}

static void add_folders(List *command, Search kind, List folders) {
  const char *rpath = compiler ? variable(join("SPACK_", compiler->variable, "_RPATH_ARG")) : "";
  for (size_t index = 0; index < folders.count; index++) {
    const char *folder = folders.items[index];
    if (kind == LIBRARY) push(command, join("-L", folder, ""));
    else if (kind == INCLUDE && !uses_isystem) push(command, join("-I", folder, ""));
    else if (kind == INCLUDE) push_all(command, (const char *[]){"-isystem", folder}, 2);
    else if (is_linker) push_all(command, (const char *[]){"-rpath", folder}, 2);
    else if (*rpath && !strchr(folder, ',')) push(command, join(rpath, folder, ""));
    else push_all(command, (const char *[]){"-Xlinker", "-rpath", "-Xlinker", folder}, 4);
  }
}

static void add_search_path(List *command, Search kind, int with_dependencies) {
  const char *name = (const char *[]){"INCLUDE", "LINK", "RPATH"}[kind];
  List built = take_folders(join("SPACK_STORE_", name, "_DIRS"));
  List external = take_folders(join("SPACK_", name, "_DIRS"));
  if (kind == INCLUDE) {
    push_all(&lasting, (const char *[]){"/usr/include", "/usr/lib"}, 2);
    push_all(&lasting, built.items, built.count);
    push_all(&lasting, external.items, external.count);
  }
  if (with_dependencies) add_folders(command, kind, built);
  push_all(command, foreign[kind].items, foreign[kind].count);
  if (with_dependencies) {
    add_folders(command, kind, external);
    if (kind != INCLUDE) add_folders(command, kind, split("SPACK_COMPILER_EXTRA_RPATHS", ':'));
    if (kind == RPATH) add_folders(command, kind, split("SPACK_COMPILER_IMPLICIT_RPATHS", ':'));
  }
  push_all(command, system_wide[kind].items, system_wide[kind].count);
}

/* Build systems learn the compiler's own search paths from -v, so that too is left alone. */
static Step step_of(const char **words, size_t count, Step step, int *wants_rpaths) {
  for (size_t index = 0; index < count; index++) {
    const char *word = words[index], *next = index + 1 < count ? words[index + 1] : "";
    if (*word != '-' || strchr("DILW", word[1])) continue;
    if (is_among(word, " -v -V --version -dumpversion ")) return REPORT;
    if (is_among(word, " -r -static-pie ")) *wants_rpaths = 0;
    if (is_linker) continue;
    int makes_header = (!strcmp(word, "-x") && strstr(next, "-header")) ||
                       (!strcmp(word, "-o") && strstr(next, ".gch"));
    /* A scan for dependencies must see the macros and headers that the compilation will. */
    int compiles = makes_header || is_among(word, " -c -S -M -MM -fsyntax-only ");
    if (!strcmp(word, "-E")) step = PREPROCESS;
    else if (step == LINK && compiles) step = COMPILE;
    if (is_among(word, TAKE_A_VALUE)) index++;
  }
  return count == 0 && step == LINK ? REPORT : step;
}

/* The compiler looks for ld on PATH, and must not find a wrapper that adds everything again. */
static void leave_path(void) {
  char *path = getenv("PATH"), *end = path;
  List folders = cut(path, ':');
  for (size_t index = 0; index < folders.count; index++) {
    const char *folder = folders.items[index];
    size_t length = strlen(folder);
    if (strstr(folder, "/libexec/spack")) continue;
    if (end != path) *end++ = ':';
    end = (char *)memmove(end, folder, length) + length;
  }
  if (end) *end = '\0';
}

static void add_wrapped(List *command, const char **words, size_t count, Step step, int wants_rpaths) {
  managed_patterns = patterns("SPACK_MANAGED_DIRS");
  system_patterns = patterns("SPACK_SYSTEM_DIRS");
  kept_patterns = patterns("SPACK_COMPILER_FLAGS_KEEP");
  replacements = split("SPACK_COMPILER_FLAGS_REPLACE", ' ');
  links = step == LINK;

  /* The build may override the target, and the spec's flags override the build. */
  List spec_flags = {0};
  int is_fortran = compiler && *compiler->language == 'f';
  if (is_fortran && step >= COMPILE) add_flags(&spec_flags, compiler->flags);
  if (!is_linker) add_flags(&spec_flags, "CPPFLAGS");
  if (compiler && !is_fortran && step >= COMPILE) add_flags(&spec_flags, compiler->flags);
  if (compiler && links) add_flags(&spec_flags, "LDFLAGS");
  if (compiler && step >= COMPILE) {
    List target = split(compiler->target_flags, ' ');
    push_all(command, target.items, target.count);
  }
  size_t options = 0;
  while (options < count && strcmp(words[options], "--")) options++;
  sort_words(command, words, options);
  push_all(command, spec_flags.items, spec_flags.count);

  add_search_path(command, INCLUDE, !is_linker);
  add_search_path(command, LIBRARY, links);
  add_search_path(command, RPATH, links && wants_rpaths);
  if (links) {
    const char *pass = is_linker ? "" : variable(join("SPACK_", compiler->variable, "_LINKER_ARG"));
    const char *tags = variable("SPACK_DTAGS_TO_ADD");
    if (*tags) push(command, join(pass, tags, ""));
    if (strstr(variable("SPACK_SHORT_SPEC"), "darwin"))
      push(command, join(pass, "-headerpad_max_install_names", ""));
    List libraries = split("SPACK_LDLIBS", ' ');
    for (size_t index = 0; index < libraries.count; index++) {
      const char *library = libraries.items[index];
      push(command, strchr("-/", *library) ? library : join("-l", library, ""));
    }
  }
  push_all(command, words + options, count - options);
}

static int only_links(const char **words, size_t count) {
  int has_objects = 0;
  for (size_t index = 0; index < count; index++) {
    const char *suffix = strrchr(words[index], '.');
    if (is_among(words[index], " -c -x ") || (suffix && is_among(suffix, " .c .i .s .S "))) return 0;
    has_objects |= suffix && !strcmp(suffix, ".o");
  }
  return has_objects;
}

/*
 * The ABI check asks later what a build compiled, and by then a source or header may be gone or
 * rewritten. So the build's own files are copied, for src/abi/record/compiled-files.ts to read.
 */
enum { MOST_FILES = 1 << 14, LARGEST_HEADER = 64 << 20 };
static const char *copies, *language = ".c";
static List own_folders;
static int is_whole = 1;

/* Eight bytes at a time, since all that is compiled passes through it. */
static uint64_t hash_of(const char *bytes, size_t size, uint64_t hash) {
  for (uint64_t word; size >= sizeof word; bytes += sizeof word, size -= sizeof word) {
    memcpy(&word, bytes, sizeof word);
    hash = (hash ^ word) * 0x9e3779b97f4a7c15;
    hash = (hash ^ hash >> 32) * 0x9e3779b97f4a7c15;
    hash ^= hash >> 29;
  }
  while (size-- > 0) hash = (hash ^ (unsigned char)*bytes++) * 0x100000001b3;
  return hash;
}

static int is_first_sight(uint64_t key) {
  static uint64_t seen[2 * MOST_FILES];
  static size_t count;
  size_t at = key % (2 * MOST_FILES);
  while (seen[at] && seen[at] != key) at = (at + 1) % (2 * MOST_FILES);
  if (seen[at]) return 0;
  if (++count > MOST_FILES) return is_whole = 0;
  seen[at] = key;
  return 1;
}

static const char *copy_path(uint64_t key, const char *suffix) {
  char name[20];
  sprintf(name, "/%016llx", (unsigned long long)key);
  return join(copies, name, suffix);
}

/* Negative if this or another run of the wrapper has made it already. */
static int create_copy(uint64_t key, const char *suffix) {
  int file = open(copy_path(key, suffix), O_WRONLY | O_CREAT | O_EXCL, 0600);
  is_whole &= file >= 0 || errno == EEXIST;
  return file;
}

/* A copy has a path, a zero and the text. It is named by those, so that each is kept once. */
static void save(const char *path, const char *text, size_t size, const char *suffix, const struct stat *status) {
  size_t length = strlen(path) + 1;
  int file = create_copy(hash_of(text, size, hash_of(path, length, 1)), suffix);
  if (file < 0) return;
  is_whole &= write(file, path, length) == (ssize_t)length && write(file, text, size) == (ssize_t)size;
  if (status) futimens(file, (struct timespec[]){status->st_mtim, status->st_mtim});
  is_whole &= !close(file);
}

static char *read_all(int file, size_t *size) {
  char *text = NULL;
  ssize_t count = *size = 0;
  for (size_t room = 0; !text || (count = read(file, text + *size, room - *size)) > 0;)
    if ((*size += count) == room) text = checked(realloc(text, (room = 2 * room + 65536) + 1));
  is_whole &= count == 0;
  text[*size] = '\0';
  return text;
}

static const char *inside(const char *folder, const char *path) {
  return *path == '/' ? path : join(folder, "/", path);
}

static void copy_file(const char *path, int is_source);

/* Every match counts, not only the one that the compiler takes. */
static void copy_named(const char *name, const char *folder) {
  copy_file(inside(folder, name), 0);
  if (*name == '/' || !is_first_sight(hash_of(name, strlen(name), 1))) return;
  for (size_t index = 0; index < own_folders.count; index++)
    copy_file(inside(own_folders.items[index], name), 0);
}

/* Any directive may name a file, as a macro can hold one for an #include. It cuts `text` up. */
static void copy_included(char *text, const char *folder) {
  for (char *line = text, *end; line; line = end ? end + 1 : NULL) {
    for (end = strchr(line, '\n'); end && end > line && end[-1] == '\\';) end = strchr(end + 1, '\n');
    if (end) *end = '\0';
    char *name = strncasecmp(line + strspn(line, " \t"), "include", 7) ? strchr(line, '#') : line;
    /* Each quote is taken to open a name, since one in a comment may come first. */
    while (name && (name = strpbrk(name, "\"'<"))) {
      name++;
      char *after_name = name + strcspn(name, "\"'>"), kept = *after_name;
      *after_name = '\0';
      if (kept) copy_named(name, folder);
      *after_name = kept;
    }
  }
}

static void copy_file(const char *path, int is_source) {
  struct stat status, around;
  if (stat(path, &status) || S_ISDIR(status.st_mode)) return;
  /* A pipe can be read only once. /dev/null has nothing to copy. */
  if (is_source && !S_ISREG(status.st_mode) && !S_ISCHR(status.st_mode)) is_whole = 0;
  /* A macro may as well name a device, a file of /proc that never ends, or a data set. */
  if (!S_ISREG(status.st_mode) || !status.st_size || (!is_source && status.st_size > LARGEST_HEADER)) return;
  char *folder = join(path, "", "");
  strrchr(folder, '/')[1] = '\0';
  /* Through a link in another folder, the same file includes others. */
  uint64_t identity[] = {status.st_dev, status.st_ino, stat(folder, &around) ? 0 : around.st_ino};
  int file = is_first_sight(hash_of((char *)identity, sizeof identity, 2)) ? open(path, O_RDONLY) : -1;
  if (file < 0) return;
  size_t size;
  char *text = read_all(file, &size);
  close(file);
  if (is_source || strlen(text) == size) {
    save(path, text, size, language, &status);
    copy_included(text, folder);
  }
  free(text);
}

/* Gives the compiler the same text again, from a file. */
static void copy_input(const char *here) {
  size_t size;
  FILE *again = tmpfile();
  if (!(is_whole &= again != NULL)) return;
  char *text = read_all(0, &size);
  if (fwrite(text, 1, size, again) != size || fseek(again, 0, SEEK_SET) || dup2(fileno(again), 0) < 0)
    checked(NULL);
  fclose(again);
  save(inside(here, "-"), text, size, language, NULL);
  copy_included(text, here);
}

static void add_own_folder(const char *here, const char *folder) {
  for (size_t index = 0; index < lasting.count; index++) {
    const char *rest = after(folder, lasting.items[index]);
    if (rest && (!*rest || *rest == '/')) return;
  }
  push(&own_folders, inside(here, folder));
}

/* The value of the option `name` if that starts at `word`, joined to it or as the next word. */
static const char *value_of(const char **word, const char *name) {
  const char *rest = after(*word, name);
  return rest && !*rest ? word[1] : rest;
}

static int is_in_stage(const char *path) {
  size_t length = strrchr(copies, '/') - copies;
  return !strncmp(path, copies, length) && path[length] == '/';
}

/*
 * Whether a file is machine code. An object or a static library in the stage gets a second name, so
 * that src/abi/record/unseen-code.ts finds it even if the build deletes it.
 */
static int keep_code(const char *path) {
  struct stat status;
  char head[18] = "";
  int file = stat(path, &status) || !S_ISREG(status.st_mode) ? -1 : open(path, O_RDONLY);
  if (file < 0) return 0;
  is_whole &= read(file, head, sizeof head) >= 0;
  close(file);
  int is_elf = after(head, "\177ELF") != NULL;
  if (!is_elf && !after(head, "!<arch>") && !after(head, "!<thin>") && !after(head, "BC\xc0\xde")) return 0;
  int is_shared = is_elf && head[16] + head[17] != 1;
  if (is_shared || !is_in_stage(path)) return 1;
  const char *kept = copy_path(status.st_ino, join(".", strrchr(path, '/') + 1, ".kept"));
  is_whole &= !linkat(AT_FDCWD, path, AT_FDCWD, kept, AT_SYMLINK_FOLLOW) || errno == EEXIST;
  return 1;
}

/* Adds a word, or those that it stands for: the contents of @file, or the parts of -Wl,a,b. */
static void push_expanded(List *words, const char *word, int depth) {
  List parts = {0};
  int file = *word == '@' && depth < 8 ? open(word + 1, O_RDONLY | O_NONBLOCK) : -1;
  if (file >= 0) {
    size_t size;
    /* A pipe can be read only once. */
    char *text = (is_whole &= lseek(file, 0, SEEK_CUR) == 0) ? read_all(file, &size) : NULL, *to = text, quote = 0;
    close(file);
    for (const char *from = text; from && *from; from++) {
      if (*from == '\\' && from[1]) *to++ = *++from;
      else if (quote ? *from == quote : *from == '"' || *from == '\'') quote ^= *from;
      else *to++ = !quote && strchr(" \t\r", *from) ? '\n' : *from;
    }
    if (to) *to = '\0';
    parts = cut(text, '\n');
  } else if (after(word, "-Wl,") || after(word, "-Wp,")) parts = cut(join(word + 4, "", ""), ',');
  else push(words, word);
  /* The linker's -x takes no value, unlike the compiler's. */
  for (size_t index = 0; index < parts.count; index++)
    if (!after(word, "-Wl,") || strcmp(parts.items[index], "-x")) push_expanded(words, parts.items[index], depth + 1);
}

/* Once in a build, has the compiler list the folders that it searches unasked. */
static void save_search_path(const char *tool, const List *words) {
  List probe = {0};
  push_all(&probe, (const char *[]){tool, "-E", "-v", "-x", compiler == COMPILERS ? "c" : "c++", "/dev/null"}, 6);
  for (size_t index = 0; index < words->count; index++) {
    const char *word = words->items[index];
    if (after(word, "-stdlib=") || after(word, "--sysroot=") || after(word, "--gcc-toolchain=")) push(&probe, word);
  }
  uint64_t key = 1;
  for (size_t index = 0; index < probe.count; index++) key = hash_of(probe.items[index], strlen(probe.items[index]), key);
  int file = create_copy(key, ".search");
  if (file < 0) return;
  push(&probe, NULL);
  pid_t child = fork();
  if (child == 0) {
    for (const char *const *name = PATH_VARIABLES; *name; name++) unsetenv(*name);
    if (dup2(file, 1) >= 0 && dup2(file, 2) >= 0) execvp(tool, (char *const *)probe.items);
    _exit(127);
  }
  is_whole &= child > 0 && waitpid(child, NULL, 0) == child;
  close(file);
}

/* `given` ends with NULL. */
static void copy_sources(const char *tool, const char **given, const List *command) {
  const char *here = getcwd(NULL, 0), *value;
  if (!here) here = "/", is_whole = 0;
  List words = {0}, sources = {0}, forced = {0}, noted = {0}, libraries = {0}, library_folders = {0};
  push_all(&noted, command->items, command->count);
  for (; *given; given++) {
    size_t start = words.count;
    push_expanded(&words, *given, 0);
    if (words.count > start && words.items[start] != *given) push_all(&noted, words.items + start, words.count - start);
  }
  push(&words, NULL);
  for (const char *const *name = PATH_VARIABLES; *name; name++) {
    List folders = split(*name, ':');
    for (size_t index = 0; index < folders.count; index++) {
      add_own_folder(here, folders.items[index]);
      push(&noted, join("-I", folders.items[index], ""));
    }
  }
  for (const char **word = words.items; *word; word++) {
    const char *suffix = strrchr(*word, '.');
    if (**word != '-' || !(*word)[1]) {
      if (keep_code(inside(here, *word)) || is_linker || (suffix && is_among(suffix, " .o .a .dylib "))) continue;
      push(&sources, *word);
      if ((suffix && !strncasecmp(suffix, ".f", 2)) || (compiler && *compiler->language == 'f')) language = ".f";
      continue;
    }
    for (const char *const *option = FOLDER_OPTIONS; *option; option++)
      if ((value = value_of(word, *option))) add_own_folder(here, value);
    if ((value = value_of(word, "-include")) || (value = value_of(word, "-imacros"))) push(&forced, value);
    if ((value = value_of(word, "-x")) && *value == 'f') language = ".f";
    if ((value = value_of(word, "-l"))) push(&libraries, *value == ':' ? value + 1 : join("lib", value, ".a"));
    if ((value = value_of(word, "-L")) && is_in_stage(value = inside(here, value))) push(&library_folders, value);
    if ((value = value_of(word, "-Xlinker"))) keep_code(inside(here, value));
    if (word[1] && (is_among(*word, TAKE_A_VALUE) || is_among(*word, " -I -isystem -L -Map "))) word++;
  }
  for (size_t folder = 0; folder < library_folders.count; folder++)
    for (size_t index = 0; index < libraries.count; index++)
      keep_code(inside(library_folders.items[folder], libraries.items[index]));
  /* cpp reads its input if it is given no file, and the second that it is given is its output. */
  if (!compiler && !is_linker && sources.count == 0) push(&sources, "-");
  for (size_t index = 0; index < sources.count && (compiler || index == 0); index++) {
    if (strcmp(sources.items[index], "-")) copy_file(inside(here, sources.items[index]), 1);
    else copy_input(here);
  }
  for (size_t index = 0; index < forced.count; index++) copy_named(forced.items[index], here);
  if (compiler && *compiler->language == 'c') save_search_path(tool, &noted);
  char *text;
  size_t size;
  FILE *stream = checked(open_memstream(&text, &size));
  for (size_t index = 0; index < noted.count; index++) {
    fwrite(noted.items[index], 1, strlen(noted.items[index]) + 1, stream);
    if ((value = after(noted.items[index], "-D"))) copy_included(join("#", value, ""), here);
  }
  is_whole &= !fclose(stream);
  save(here, text, size, is_linker ? ".link" : ".command", NULL);
  if (!is_whole) close(creat(join(copies, "/incomplete", ""), 0600));
}

int main(int argc, char **argv) {
  const char *slash = strrchr(argv[0], '/'), *name = slash ? slash + 1 : argv[0];
  for (size_t index = 0; index < sizeof COMPILERS / sizeof *COMPILERS; index++)
    if (is_among(name, COMPILERS[index].names)) compiler = &COMPILERS[index];
  if (!compiler && !is_among(name, OTHER_NAMES)) {
    fprintf(stderr, "%s: error: the compiler wrapper cannot tell which tool has this name\n", name);
    return 1;
  }
  is_linker = !compiler && strcmp(name, "cpp");

  /* R links every extension with the C compiler, even one that is all Fortran. */
  const char **words = (const char **)argv + 1;
  if (compiler == &COMPILERS[0] && !*variable("SPACK_CC") && *variable("SPACK_FC") &&
      only_links(words, argc - 1))
    compiler = &COMPILERS[2];

  const char *tool = compiler ? variable(join("SPACK_", compiler->variable, "")) : name;
  if (!*tool) {
    if (*variable("SPACK_SHORT_SPEC"))
      fprintf(stderr, "%s: error: the recipe of %s does not depend on the language \"%s\"\n", name,
              variable("SPACK_SHORT_SPEC"), compiler->language);
    else fprintf(stderr, "%s: error: this wrapper works only in a build: see `tspack build-env`\n", name);
    return 1;
  }

  int wants_rpaths = 1;
  Step step = step_of(words, argc - 1, compiler || is_linker ? LINK : PREPROCESS, &wants_rpaths);
  List command = {0};
  if (step != REPORT && compiler && *compiler->language == 'c' && *variable("SPACK_CCACHE_BINARY")) {
    push(&command, variable("SPACK_CCACHE_BINARY"));
    setenv("CCACHE_NOHASHDIR", "yes", 1);
  }
  push(&command, tool);
  leave_path();
  if (step != REPORT) {
    add_wrapped(&command, words, argc - 1, step, wants_rpaths);
    if (*(copies = variable("TSPACK_SOURCE_COPIES")) == '/') copy_sources(tool, words, &command);
  } else {
    List always = split(join("SPACK_ALWAYS_", compiler ? compiler->flags : "", ""), ' ');
    push_all(&command, always.items, always.count);
    push_all(&command, words, argc - 1);
  }
  push(&command, NULL);
  execvp(command.items[0], (char *const *)command.items);
  fprintf(stderr, "%s: error: cannot run %s: %s\n", name, command.items[0], strerror(errno));
  return 127;
}
