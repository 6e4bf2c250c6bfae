# Starts Java for Furrow. The checkout's launcher and the distribution's both source it.

usual_heap=-XX:MaxRAMPercentage=56

# choose_module MODULE [ARGUMENT...]: sets $module. Spark is on the class path only for --master.
choose_module() {
  module=$1
  for argument in "${@:2}"; do
    case $module:$argument in furrow-cli:--master | furrow-cli:--master=*) module=furrow-spark ;; esac
  done
}

find_java() {
  java=$(command -v "${JAVA_HOME:+$JAVA_HOME/bin/}java") || {
    echo "Error: Furrow needs a JDK, version 17 or later, on the PATH or in JAVA_HOME" >&2
    exit 1
  }
  java=$(readlink -f "$java")
  local release=${java%/*/*}/release
  [ ! -f "$release" ] || [[ ! $(<"$release") =~ JAVA_VERSION=\"(([0-9]+)[^\"]*) ]] ||
    release=
  [ -z "$release" ] || [[ $("$java" -version 2>&1) =~ version\ \"(([0-9]+)[^\"]*) ]] || true
  java_release=${BASH_REMATCH[1]:-unknown} java_version=${BASH_REMATCH[2]:-17}
  [ "$java_version" -ge 17 ] || {
    echo "Error: Furrow needs Java 17 or later, and $java is $java_release" >&2
    exit 1
  }
}

choose_flags() {
  # The JVM's own messages must never mix with results.
  flags=(--add-opens=java.base/java.nio=ALL-UNNAMED -Xlog:disable -XX:+DisplayVMOutputToStderr)
  # With small regions the collector never copies the columns of an exchange.
  local collector=(-XX:+UseG1GC -XX:G1HeapRegionSize=1m)
  # DuckDB's threads join the JVM anew for each batch that they read, and each time would waste a large buffer.
  collector+=(-XX:TLABSize=32k)
  [[ $OSTYPE != linux* ]] || collector+=(-XX:+UseTransparentHugePages)
  flags+=("${collector[@]}")
  # The optimizing compiler would spend a core on code that only a start runs. Loops over rows still reach it at once.
  flags+=(-XX:Tier4InvocationThreshold=50000 -XX:Tier4CompileThreshold=100000)
  flags+=('-Dpicocli.converters.excludes=java\.(sql|time)\..*' -Dpicocli.disable.closures=true)
  [ "$java_version" -lt 22 ] || flags+=(--enable-native-access=ALL-UNNAMED)
  [ "$java_version" -lt 23 ] || flags+=(--sun-misc-unsafe-memory-access=allow)
  if [ "$module" != furrow-cli ]; then
    flags+=(--add-opens=java.base/java.{lang,lang.invoke,lang.reflect,io,net,util,util.concurrent,util.concurrent.atomic}=ALL-UNNAMED)
    flags+=(--add-opens=java.base/{sun.nio.ch,sun.nio.cs,sun.util.calendar,jdk.internal.ref}=ALL-UNNAMED)
    [ "$java_version" -ge 24 ] || flags+=(--add-opens=java.base/sun.security.action=ALL-UNNAMED)
    flags+=("-Dfurrow.executor.flags=${collector[*]}" "-Dfurrow.jars=$(jars executor ,)")
  fi

  # In the C locale, Java would garble every argument and path that is not ASCII.
  case ${LC_ALL:-${LC_CTYPE:-${LANG:-C}}} in
    C.[Uu][Tt][Ff]*) ;;
    *[Uu][Tt][Ff]-8 | *[Uu][Tt][Ff]8 | C | POSIX)
      [ "$(locale charmap 2>/dev/null)" = UTF-8 ] || export LC_ALL=C.UTF-8
      ;;
  esac
}

# The heap gets 70% of --memory, which by default is 80% of the machine's. Flags checks the value.
# A small young generation keeps reusing the same pages, which is faster than touching new ones.
choose_heap() {
  local young=$((32 * $(getconf _NPROCESSORS_ONLN))) previous='' megabytes
  heap=("$usual_heap" -XX:InitialRAMPercentage=10)
  for argument in "$@"; do
    if [ "$previous" = --memory ] || [[ $argument == --memory=* ]]; then
      megabytes=$(awk -v size="${argument#--memory=}" 'BEGIN {
        size = toupper(size)
        unit = match(size, /[MGT]/) ? index("MGT", substr(size, RSTART, 1)) + 1 : 0
        megabytes = 0.7 * size * (size ~ /I/ ? 1024 : 1000) ^ unit / 1048576
        printf "%d", (megabytes < 64 ? 64 : megabytes > 1048576 ? 1048576 : megabytes)
      }')
      heap=("-Xmx${megabytes}m")
      young=$((young < megabytes / 4 ? young : megabytes / 4))
    fi
    previous=$argument
  done
  heap+=("-XX:MaxNewSize=${young}m")
}

# jars LIST SEPARATOR: the jars of a list in $lists, which names each by its path from there or in full.
jars() {
  local jar joined=
  while IFS= read -r jar; do
    [[ $jar == /* ]] || jar=$lists/$jar
    joined+=$2$jar
  done <"$lists/$1.jars"
  echo "${joined#"$2"}"
}

# DuckDB's driver unpacks its native library at every start, unless it finds it beside its jar.
cache_driver() {
  [[ :$class_path =~ :([^:]*/(duckdb_jdbc-[^/:]*)\.jar) ]] || return 0
  local driver=${BASH_REMATCH[1]} unpacked=$cache/${BASH_REMATCH[2]}-$HOSTTYPE part library
  if [ ! -d "$unpacked" ] && part=$(mktemp -d "$unpacked.XXXXXX" 2>/dev/null); then
    library=libduckdb_java.so_$(uname -sm | sed 's/Linux /linux_/; s/Darwin /macos_/; s/x86_64/amd64/; s/aarch64/arm64/')
    (
      cd "$part" &&
        "${java%/*}/jar" xf "$driver" org META-INF/services "$library" && [ -f "$library" ] &&
        "${java%/*}/jar" cf driver.jar org META-INF && rm -r org META-INF &&
        [ ! -d "$unpacked" ] && mv "$part" "$unpacked"
    ) >/dev/null 2>&1 || rm -rf "$part"
  fi
  [ ! -f "$unpacked/driver.jar" ] || class_path=${class_path/"$driver"/"$unpacked/driver.jar"}
}

# An archive of the classes that a first query loads shortens every later start. Java checks that it fits.
cache_classes() {
  local archive=$cache/$module-$java_release.jsa master=()
  if [ ! "$archive" -nt "$lists/$module.jars" ] && [ -w "$cache" ]; then
    [ "$module" = furrow-cli ] || master=(--master 'local[1]')
    (
      cd "$home" &&
        "$java" "${flags[@]}" -XX:DumpLoadedClassList="$archive.$$.list" -cp "$class_path" dev.furrow.cli.Main \
          ${master[@]+"${master[@]}"} -f examples/sessions.sql &&
        "$java" "${flags[@]}" "$usual_heap" -Xshare:dump -XX:SharedClassListFile="$archive.$$.list" \
          -XX:SharedArchiveFile="$archive.$$" -cp "$class_path"
    ) >/dev/null 2>&1 </dev/null || { rm -f "$archive.$$" && : >"$archive.$$"; }
    rm -f "$archive.$$.list"
    mv -f "$archive.$$" "$archive" 2>/dev/null || true
  fi
  [ ! -s "$archive" ] || flags+=("-XX:SharedArchiveFile=$archive")
}

# start MAIN_CLASS [ARGUMENT...]: needs $module, $home, $lists, and $cache, a folder that may be unusable.
start() {
  local main=$1
  shift
  find_java
  choose_flags
  choose_heap "$@"
  class_path=$(jars "$module" :)
  [ -d "$cache" ] || (umask 077 && mkdir -p "$cache") 2>/dev/null || true
  cache_driver
  cache_classes
  # What Spark needs to start executors for local-cluster.
  case "$module $*" in furrow-bench* | furrow-spark*local-cluster*)
    export SPARK_HOME=$lists/spark-home SPARK_SCALA_VERSION=2.13 SPARK_LOCAL_IP=127.0.0.1
    ;;
  esac
  # shellcheck disable=SC2086 # FURROW_JAVA_OPTS holds several flags.
  exec "$java" "${flags[@]}" "${heap[@]}" ${FURROW_JAVA_OPTS:-} \
    -cp "$class_path${FURROW_CLASSPATH:+:$FURROW_CLASSPATH}" "$main" "$@"
}
