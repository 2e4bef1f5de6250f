" A fresh vim reads this after the user's configuration. When the file $TERMCTL_REQUEST appears, it lists the
" mappings. If that file has a line, vim first reads a key. getchar() decodes the key, and runs no mapping.
if 1
    let s:cpoptions = &cpoptions
    set cpoptions&vim

    " maparg() takes a key's name, and getchar() gives its code. Older versions have no keytrans().
    let s:names = {}
    let s:special = split('Up Down Left Right Home End PageUp PageDown Insert Del BS Tab Nul Help Undo')
    let s:special += split('kHome kEnd kPageUp kPageDown kPlus kMinus kMultiply kDivide kEnter kPoint')
    let s:special += map(range(10), '"k" . v:val') + map(range(1, 63), '"F" . v:val')
    for s:modifier in ['C-', 'S-', '']
        for s:name in s:special
            let s:names[eval('"\<' . s:modifier . s:name . '>"')] = s:modifier . s:name
        endfor
    endfor
    call extend(s:names, {"\r": 'CR', "\e": 'Esc', ' ': 'Space', '<': 'lt'})

    function! s:Name(key) abort
        if exists('*keytrans')
            return keytrans(a:key)
        endif
        " Modifiers come as two fixed bytes, and one with their bits.
        let [l:bits, l:base] = strpart(a:key, 0, 2) ==# "\x80\xfc" ? [char2nr(a:key[2]), a:key[3:]] : [0, a:key]
        let l:held = (and(l:bits, 2) ? 'S-' : '') . (and(l:bits, 4) ? 'C-' : '') . (and(l:bits, 8) ? 'M-' : '')
        return l:bits || has_key(s:names, l:base) ? '<' . l:held . get(s:names, l:base, l:base) . '>' : l:base
    endfunction

    function! s:ReadKeys() abort
        call writefile([], $TERMCTL_REQUEST . '.reading')
        let l:keys = []
        try
            let l:key = getchar()
            while l:key isnot 0
                call add(l:keys, type(l:key) == type(0) ? nr2char(l:key) : l:key)
                sleep 20m
                let l:key = getchar(0)
            endwhile
        catch /^Vim:Interrupt/
            return ["\<C-c>"]
        endtry
        return l:keys
    endfunction

    " vim stores a mapping of <C-h> twice: for the chord, and for its control byte. maplist() has only the first.
    function! s:IsForTheChordAlone(mapping, bytes) abort
        if has('nvim') || !exists('*maplist') || len(a:bytes) != 1 || a:mapping.lhs !~# '^<C-.>$'
            return 0
        endif
        return empty(filter(maplist(), 'v:val.lhsraw ==# a:bytes && v:val.mode ==# a:mapping.mode'))
    endfunction

    " The request has the key's bytes, and then the names that the key may have in a mapping.
    function! s:Resolve(bytes, names) abort
        let l:keys = s:ReadKeys()
        let l:lines = ['termctl-keys ' . len(l:keys)]
        " vim, unlike nvim, looks for a mapping of the bytes before it decodes them.
        let l:forms = (has('nvim') ? [] : [a:bytes]) + [join(map(l:keys, 's:Name(v:val)'), '')]
        for l:mode in ['n', 'i', 'x', 'c']
            for l:form in l:forms
                let l:mapping = maparg(l:form, l:mode, 0, 1)
                if !empty(l:mapping)
                    let l:action = get(l:mapping, 'rhs', 'a function')
                    call add(l:lines, join(['termctl-fires', l:mode, l:mapping.lhs, l:action]))
                    if s:IsForTheChordAlone(l:mapping, a:bytes)
                        call add(l:lines, 'termctl-chord-alone ' . l:mode)
                    endif
                    break
                endif
            endfor
            for l:name in filter(copy(a:names), '!empty(maparg(v:val, l:mode, 0, 1))')
                call add(l:lines, join(['termctl-named', l:mode, l:name]))
            endfor
        endfor
        return l:lines
    endfunction

    function! s:Answer(timer) abort
        if !filereadable($TERMCTL_REQUEST)
            return
        endif
        call timer_stop(a:timer)
        let l:request = readfile($TERMCTL_REQUEST)
        let l:lines = split(execute('map') . "\n" . execute('map!'), "\n")
        let l:lines += map(split(execute('messages'), "\n"), '"termctl-message " . v:val')
        let l:lines += ['termctl-file ' . $MYVIMRC] + (exists('+esckeys') && !&esckeys ? ['noesckeys'] : [])
        let l:wait = &ttimeoutlen < 0 ? &timeoutlen : &ttimeoutlen
        let l:lines += ['termctl-escape-wait ' . (&timeout || &ttimeout ? l:wait : 99999)]
        if !empty(l:request)
            let l:lines += s:Resolve(eval(l:request[0]), l:request[1:])
        endif
        call writefile(l:lines + ['termctl-end'], $TERMCTL_LISTING)
    endfunction

    call timer_start(30, function('s:Answer'), {'repeat': -1})
    let &cpoptions = s:cpoptions
    finish
endif
" Only a vim with no scripting language, such as Debian's vi, comes this far.
redir! > $TERMCTL_LISTING
silent map
silent map!
silent set esckeys?
redir END
silent !echo >> "$TERMCTL_LISTING"; echo termctl-end >> "$TERMCTL_LISTING"
