" Wait for a key with the terminal's modes on, and then list the mappings.
function! s:List(timer) abort
    echo 'termctl-ready'
    call getchar()
    let l:listing = execute('map') . execute('map!')
    call writefile(split(l:listing, "\n") + ['termctl-end'], $TERMCTL_LISTING)
endfunction
call timer_start(100, function('s:List'))
