# fish loads its bindings, and turns its protocols on, when it first reads a line.
echo termctl-ready
read --local termctl_line
begin
    bind
    echo termctl-end
end >$TERMCTL_LISTING
