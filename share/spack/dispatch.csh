# The body of the aliases that setup-env.csh defines. Its first argument is the alias's name.

set _tspack_words = ( $argv[2-]:q )
while ( $#_tspack_words > 0 )
    switch ( "x$_tspack_words[1]" )
        case x--:
            set _tspack_words = ( )
            breaksw
        # The commands that may change this shell. They leave the code for it in a file.
        case xload:
        case xunload:
        case xcd:
        case xenv:
            set _tspack_code = "`/bin/sh -c 'command -p mktemp'`"
            set _tspack_words = ( )
            breaksw
        default:
            shift _tspack_words
    endsw
end
unset _tspack_words

if ( $?_tspack_code ) then
    /usr/bin/env TSPACK_SHELL=csh TSPACK_SHELL_OUTPUT=$_tspack_code:q $TSPACK_NODE:q $TSPACK_ROOT:q/bin/tspack $argv[2-]:q
    set _tspack_status = $status
    source $_tspack_code:q
    /bin/rm -f $_tspack_code:q
else
    /usr/bin/env TSPACK_NAME=$argv[1] $TSPACK_NODE:q $TSPACK_ROOT:q/bin/tspack $argv[2-]:q
    set _tspack_status = $status
endif
eval "unset _tspack_code _tspack_status; set status = $_tspack_status"
