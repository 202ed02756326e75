! Prints test values through the listing's FORMAT statements, for tests/cards/test_printer.py:
!     gfortran -std=legacy formats.f90 -o formats && ./formats > formats.txt
! A line "# name values" comes before the records of each WRITE. formats.txt is from gfortran 12.2.
program formats
  implicit none
  real(8) :: v(24)
  integer :: sizes(6) = [1, 2, 5, 6, 10, 15], i, k, n, m(3)
  do i = 1, size(sizes)
    n = sizes(i)
    v = [(sin(real(k + 24*i, 8)) * 10.d0**(mod(7*k + 5*i, 17) - 7), k = 1, 24)]
    if (i == 2) v(1:5) = [0.99999996d0, 0.099999996d0, 9999999.6d0, -1.d-60, 7.d75]
    m = [i, 40*i**2, 3*10**(i - 1)]
    write(*, 9) 'main.FORMAT_2', v(1:n+1);                 write(*, 102) v(1:n+1)
    write(*, 9) 'main.FORMAT_24', real(m(1:2), 8);         write(*, 124) m(1:2)
    write(*, 9) 'main.FORMAT_26', real(-i, 8), v(1);       write(*, 126) -i, v(1)
    write(*, 9) 'main.FORMAT_41', real(m(2:3), 8);         write(*, 141) m(2:3)
    write(*, 9) 'main.FORMAT_42', v(1:19);                 write(*, 142) v(1:19)
    write(*, 9) 'main.FORMAT_44', real(m, 8);              write(*, 144) m
    write(*, 9) 'plane.FORMAT_71', real(i, 8), v(1:n+2);   write(*, 271) i, v(1:n+2)
    write(*, 9) 'plane.FORMAT_72', real(m(3), 8), v(1:n+2); write(*, 272) m(3), v(1:n+2)
    write(*, 9) 'plane.FORMAT_2', v(1), real(m, 8), v(2:n+2); write(*, 202) v(1), m, v(2:n+2)
    write(*, 9) 'try_.FORMAT_1', v(1:n+2);                 write(*, 301) v(1:n+2)
    write(*, 9) 'try_.FORMAT_2', v(1:n+2);                 write(*, 302) v(1:n+2)
    write(*, 9) 'talor.FORMAT_71', real(m(1:2), 8), v(1:n+2); write(*, 471) m(1:2), v(1:n+2)
    write(*, 9) 'talor.FORMAT_2', v(1), real(m, 8), v(2:n+1); write(*, 402) v(1), m, v(2:n+1)
    write(*, 9) 'talor.FORMAT_3', v(1:n);                  write(*, 403) v(1:n)
  end do
  write(*, 9) 'main.FORMAT_22', 2.d0, 1.d0, 0.d0, 1.d0, 0.d0, 0.d0, 1.d0
  write(*, 122) 2, .true., .false., .true., .false., .false., .true.
  write(*, 9) 'main.FORMAT_1'; write(*, 101)
  write(*, 9) 'talor.FORMAT_1'; write(*, 401)
9   format('# ', A, 30ES25.16E3)
101 format(1X)
102 format(/3H Y=, G15.7, 36X, 3H X=, (T58, 5G15.7) )
122 format(//17H PARAMETER INPUT- / 1X, I1, 9L1)
124 format(1X, 10I5)
126 format(1X, I5, G10.3)
141 format(/10H LIMITS=  , 2I5)
142 format(/12H PARAMETERS=, 100(/1X, 10G10.3) )
144 format(1X, 10I10)
202 format(' Y=',G15.7,3X,3I5, ' C=',G15.7, ' X=',(T58,5G15.7) )
271 format(' DIRECTION', I3, ' Z=', G15.7, ' C=', G15.7, ' S=', (T58, 5G15.7) )
272 format(' CROSS RUN ', I4, ' R=', G15.7, ' C=', G15.7, ' S=', (T58, 5G15.7) )
301 format(' Y=', G15.7, '*Z=', G15.7, 18X, '*X=', (T58, 5G15.7) )
302 format(' Y=', G15.7, ' Z=', G15.7, 18X, ' X=', (T58, 5G15.7) )
401 format(' ')
402 format(' Y=', G15.7, 3X, 3I5, 18X, ' X=', (T58, 5G15.7))
403 format(T55, ' C=', (T58, 5G15.7) )
471 format(' TAYLOR', I3, I5, ' B=', G15.7, ' C=', G15.7, ' S=', (T58, 5G15.7) )
end program
