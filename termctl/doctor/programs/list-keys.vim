" Wait for a key with the terminal's modes on, and then list the mappings.
if 1
    function! s:List(timer) abort
        echo 'termctl-ready'
        call getchar()
        let l:lines = split(execute('map') . execute('map!'), "\n")
        let l:lines += ['termctl-file ' . $MYVIMRC] + (exists('+esckeys') && !&esckeys ? ['noesckeys'] : [])
        call writefile(l:lines + ['termctl-end'], $TERMCTL_LISTING)
    endfunction
    call timer_start(100, function('s:List'))
    finish
endif
" Only a vim with no scripting language, such as Debian's vi, comes this far.
redir! > $TERMCTL_LISTING
silent map
silent map!
silent set esckeys?
redir END
silent !echo >> "$TERMCTL_LISTING"; echo termctl-end >> "$TERMCTL_LISTING"; echo termctl-ready
