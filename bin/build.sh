# Builds the checkout given as $1 if any source is newer than its last build. With a $2 it builds in any case, and makes the package too.
cd -P "$1" || exit 1
target=gt-daemon/target
lock=.build.lock
unset GIT_DIR GIT_INDEX_FILE GIT_WORK_TREE

is_current() {
  [ -e $target/dist ] && [ -e $target/built ] &&
    [ -z "$(find pom.xml ./*/pom.xml ./*/src/main templates plugins examples -newer $target/built | head -n 1)" ]
}

# The lock is a symlink that names its holder, so that one left by a killed build can be told.
take_lock() {
  until ln -s $$ $lock 2>/dev/null; do
    holder=$(readlink $lock)
    if [ -z "$holder" ] && [ ! -w . ]; then
      echo "gastown needs building, but $PWD cannot be written. Run \`mvn -Dquick package\` there as its owner."
      exit 1
    fi
    if [ -n "$holder" ] && ! kill -0 "$holder" 2>/dev/null; then rm -f $lock; else sleep 1; fi
  done
  trap 'rm -f $lock' EXIT
  trap 'exit 130' HUP INT TERM
}

build() {
  if ! command -v mvn >/dev/null; then
    echo "gastown needs building, but mvn is not on PATH. Install Maven and JDK 17 or later."
    exit 1
  fi
  # Java takes the home from the account, which in a container may have none.
  if ! eval "[ -d ~$(id -un)/.m2 ]" 2>/dev/null && [ -n "${HOME:-}" ]; then
    export JDK_JAVA_OPTIONS="-Duser.home=\"$HOME\" ${JDK_JAVA_OPTIONS:-}"
  fi
  echo "Building gastown in $PWD. The first build downloads its libraries, which can take a few minutes."
  if ! output=$(mvn -B -q -Dquick -Dmaven.test.skip package 2>&1); then
    printf '%s\n' "$output" | tail -n 30
    echo "The build failed. To see all of it, run \`mvn -Dquick package\` in $PWD."
    exit 1
  fi
  # Otherwise the next `mvn verify` would find nothing to compile, and so skip the type checker.
  rm -rf ./*/target/classes
}

if [ -n "${2:-}" ]; then
  take_lock
  rm -f $target/gastown-*.tar.gz
  unset GT_SKIP_PACKAGE
  build
elif ! is_current; then
  take_lock
  export GT_SKIP_PACKAGE=1
  is_current || build
fi

index=$(git rev-parse --git-path index 2>/dev/null)
[ -e "$index" ] || index=pom.xml
case $index in /*) ;; *) index=../../$index ;; esac
{ ln -sfn "$index" $target/git-index && touch $target/checked; } 2>/dev/null
exit 0
