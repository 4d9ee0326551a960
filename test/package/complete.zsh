# complete.zsh FOLDER LINE: prints what zsh offers at the end of LINE. It completes only on a terminal.
zmodload zsh/zpty
export FOLDER=$1 FOUND=$HOME/found
: >$FOUND
export SETUP='
  fpath=($FOLDER $fpath); autoload compinit; compinit -u -D
  compadd() {
    local -a found
    ((${@[(I)-(O|A|D)]})) || { builtin compadd -O found "$@"; print -rl -- $found >>$FOUND }
    builtin compadd "$@"
  }
  finish() { print "DO""NE" }
  comppostfuncs=(finish)'
zpty shell zsh -f -i
zpty -w shell 'eval $SETUP; print "REA""DY"'
zpty -r shell output '*READY*'
zpty -w -n shell "$2"$'\t'
zpty -r shell output '*DONE*'
zpty -d shell
cat $FOUND
